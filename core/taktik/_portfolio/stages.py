"""When each member of `auto` runs."""

import time
from collections.abc import Sequence

from taktik._interfaces.run import Run
from taktik._interfaces.supervisor import Controls, Launched
from taktik._portfolio.lanes import ProofLane, SearchLane
from taktik._portfolio.member import Member

_TICK = 0.005
# Shares of the time limit: how long an opener is waited for, with and without a solution in hand.
_OPENER_PATIENCE = 0.1
_FIRST_SOLUTION_PATIENCE = 0.5
# With a single worker, the share of the remaining time that the search lends to the exact methods.
_LENT_TIME = 0.4


def run_openers(lead: Run, members: Sequence[Member]) -> list[Launched]:
    """The `start` solvers, one by one. A slow one is left to finish only while it may bring the first solution."""
    supervisor = lead.supervisor
    openers: list[Launched] = []
    for member in (member for member in members if member.role.stage == "start"):
        # However short the limit, the first gets its try; it has the grace to answer in.
        if supervisor.is_over or (lead.should_stop() and (openers or lead.best is not None)):
            break
        began = supervisor.seconds
        until = supervisor.deadline if lead.best is None else began + _OPENER_PATIENCE * supervisor.time_limit
        openers.append(opener := member.launch(lead, Controls(lead.workers, min(until, supervisor.deadline))))
        patience = min(until, began + _FIRST_SOLUTION_PATIENCE * lead.seconds_left)
        while not opener.is_over and supervisor.seconds < patience:
            opener.wait(_TICK)
    return openers


def run_side_by_side(lead: Run, members: Sequence[Member], openers: Sequence[Launched]) -> None:
    """Searches and exact methods, with half the workers each while both have work."""
    proofs = ProofLane(lead, [member for member in members if member.role.stage == "proof"])
    searches = SearchLane(lead, [member for member in members if member.role.stage == "search"], proofs)
    head_start = proofs.waiting[0].role.head_start if proofs.waiting else 0.0
    proofs_open = openers_limited = False
    while (proofs.is_active or searches.is_active) and not lead.should_stop():
        proofs_open = proofs_open or searches.had_head_start(head_start)
        if proofs_open and searches.is_active:
            proofs.advance(max(1, lead.workers // 2), _LENT_TIME if lead.workers == 1 else 1.0)
        elif proofs_open:
            proofs.advance(lead.workers, 1.0)
        searches.advance(lead.workers - proofs.workers)
        if lead.best is not None and not openers_limited:
            until, openers_limited = lead.supervisor.seconds + _OPENER_PATIENCE * lead.seconds_left, True
            for opener in openers:
                opener.controls.until = min(opener.controls.until, until)
        time.sleep(_TICK)
    _wait_for(lead, [*openers, *proofs.launched, *searches.launched])


def run_in_order(lead: Run, members: Sequence[Member]) -> None:
    """Each to its end, so that nothing depends on timing. Only those with a cap on effort search or prove."""
    chosen = [member for member in members if member.role.stage == "start"]
    for stage in ("search", "proof"):
        chosen += [m for m in members if m.role.stage == stage and "iterations" in m.solver.Options.model_fields]
    for member in chosen + [member for member in members if member not in chosen]:
        if not lead.should_stop() and (member in chosen or lead.best is None):
            _wait_for(lead, [member.launch(lead, Controls(lead.workers, lead.supervisor.deadline))])


def _wait_for(lead: Run, launched: Sequence[Launched]) -> None:
    for run in launched:
        # After a proof no member can add anything, and one may be in the middle of a long import.
        while not run.is_over and not lead.supervisor.is_settled:
            run.wait(_TICK)
