"""The two queues of `auto` that share the workers: searches and exact methods."""

import math
import time
from collections import deque
from collections.abc import Iterable

from taktik._interfaces.run import Run
from taktik._interfaces.solver import Solver
from taktik._interfaces.supervisor import Controls, Launched
from taktik._portfolio.member import Member

# How long a search may take to load before the exact methods start regardless.
_LOADING_SECONDS = 1.5
# How long the exact methods have to themselves before a search may compile.
_SECONDS_BEFORE_COMPILE = 2.5


class ProofLane:
    """Exact methods. Each keeps the workers that it starts with."""

    def __init__(self, lead: Run, members: Iterable[Member]) -> None:
        self.lead = lead
        self.waiting = deque(members)
        self.running: list[Launched] = []
        self.launched: list[Launched] = []
        self._opened: float | None = None
        # Other threads read this; to them the queues look empty while a member moves between them.
        self._is_spent = not self.waiting

    @property
    def is_active(self) -> bool:
        return bool(self.waiting or self.running)

    @property
    def workers(self) -> int:
        return sum(run.controls.workers for run in self.running)

    def had_its_chance(self) -> bool:
        """Whether an instance that can be proved at once would have been by now."""
        is_late = self._opened is not None and time.monotonic() - self._opened > _SECONDS_BEFORE_COMPILE
        return self._is_spent or is_late

    def advance(self, workers: int, share_of_time: float) -> None:
        self.running = [run for run in self.running if not run.is_over]
        while self.waiting and (free := workers - self.workers) > 0:
            turns = math.ceil(len(self.waiting) / workers)
            share = free // min(free, len(self.waiting))
            member = self.waiting.popleft()
            until = self.lead.supervisor.seconds + self.lead.seconds_left * share_of_time / turns
            self.running.append(member.launch(self.lead, Controls(share if member.solver.parallel else 1, until)))
            self.launched.append(self.running[-1])
            self._opened = self._opened or time.monotonic()
        self._is_spent = not self.is_active


class SearchLane:
    """Searches, one at a time, on whatever workers the exact methods leave."""

    def __init__(self, lead: Run, members: Iterable[Member], proofs: ProofLane) -> None:
        self.lead = lead
        self.waiting = deque(members)
        self.running: list[Launched] = []
        self.launched: list[Launched] = []
        self._proofs = proofs
        self._member: Member | None = None
        self._copies = 0
        self._until = 0.0
        self._opened = lead.supervisor.seconds

    @property
    def is_active(self) -> bool:
        return bool(self.waiting or self.running)

    def had_head_start(self, share_of_time: float) -> bool:
        """Whether the exact methods may begin. Loading both at once would hold up both."""
        if not self.is_active or any(run.controls.wants_compile for run in self.running):
            return True
        time_limit, waited = self.lead.supervisor.time_limit, self.lead.supervisor.seconds - self._opened
        loaded = any(run.controls.has_loaded for run in self.running) or waited > min(
            _LOADING_SECONDS, 0.8 * time_limit
        )
        return loaded and waited >= share_of_time * time_limit

    def advance(self, workers: int) -> None:
        self.running = [run for run in self.running if not run.is_over]
        if not self.running and self.waiting:
            role = self.waiting[0].role
            turns = sum(not role.is_specialist or other.role.priority == role.priority for other in self.waiting)
            self._until = self.lead.supervisor.seconds + self.lead.seconds_left / turns
            self._member, self._copies = self.waiting.popleft(), 0
            self._launch(self._member, max(1, workers))
        if not self.running or self._member is None:
            return
        if self._member.solver.parallel:
            self.running[0].controls.workers = max(1, workers)
        else:
            while self._copies < workers:
                self._launch(self._member, 1)
        for index, run in enumerate(self.running):
            run.controls.is_parked = index >= workers

    def _launch(self, member: Member, workers: int) -> None:
        controls = Controls(workers if member.solver.parallel else 1, self._until, self._proofs.had_its_chance)
        controls.has_loaded = member.solver.warm_up is Solver.warm_up  # it has nothing to load
        self.running.append(member.launch(self.lead, controls, self._copies))
        self.launched.append(self.running[-1])
        self._copies += 1
