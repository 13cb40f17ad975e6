"""When each member of `auto` runs."""

import time
from collections.abc import Sequence

from taktik.portfolio.lanes import ProofLane, SearchLane
from taktik.portfolio.member import Member
from taktik.solving.runner import SolverRun

_TICK = 0.005
# Shares of the time limit: how long an opener is waited for, with and without a solution in hand.
_OPENER_PATIENCE = 0.1
_FIRST_SOLUTION_PATIENCE = 0.5
# With a single worker, the share of the remaining time that the search lends to the exact methods.
_LENT_TIME = 0.4


def run_openers(lead: SolverRun, members: Sequence[Member]) -> None:
    """One by one. A slow one is left to finish only while it may bring the first solution."""
    session = lead.session
    for member in members:
        # However short the limit, the first gets its try; it has the grace to answer in.
        if lead.is_cancelled or (lead.is_due and (member is not members[0] or lead.best is not None)):
            return
        began = session.clock.seconds
        until = session.deadline if lead.best is None else began + _OPENER_PATIENCE * session.time_limit
        run = session.launch(member.prepare(lead, lead.workers, min(until, session.deadline)))
        patience = min(until, began + _FIRST_SOLUTION_PATIENCE * lead.seconds_left)
        while not run.is_over and session.clock.seconds < patience:
            run.thread.join(_TICK)


def run_side_by_side(lead: SolverRun, members: Sequence[Member]) -> None:
    """Searches and exact methods, with half the workers each while both have work."""
    openers = lead.session.runs[1:]
    proofs = ProofLane(lead, [member for member in members if member.role.stage == "proof"])
    searches = SearchLane(lead, [member for member in members if member.role.stage == "search"], proofs)
    head_start = proofs.waiting[0].role.head_start if proofs.waiting else 0.0
    proofs_open = False
    while (proofs.is_active or searches.is_active) and not lead.is_due:
        proofs_open = proofs_open or searches.had_head_start(head_start)
        if proofs_open and searches.is_active:
            proofs.advance(max(1, lead.workers // 2), _LENT_TIME if lead.workers == 1 else 1.0)
        elif proofs_open:
            proofs.advance(lead.workers, 1.0)
        searches.advance(lead.workers - proofs.workers)
        if lead.best is not None:
            for opener in openers:
                opener.until = min(opener.until, lead.session.clock.seconds + _OPENER_PATIENCE * lead.seconds_left)
            openers = []
        time.sleep(_TICK)
    _wait_for_members(lead)


def run_in_order(lead: SolverRun, members: Sequence[Member]) -> None:
    """Each to its end, so that nothing depends on timing. Only those with a cap on effort search or prove."""
    chosen = [member for member in members if member.role.stage == "start"]
    for stage in ("search", "proof"):
        chosen += [m for m in members if m.role.stage == stage and "iterations" in m.solver.Options.model_fields]
    for member in chosen + [member for member in members if member not in chosen]:
        if not lead.is_due and (member in chosen or lead.best is None):
            lead.session.launch(member.prepare(lead, lead.workers, lead.session.deadline))
            _wait_for_members(lead)


def _wait_for_members(lead: SolverRun) -> None:
    for run in lead.session.runs[1:]:
        # After a proof no member can add anything, and one may be in the middle of a long import.
        while not run.is_over and not lead.session.ledger.settled:
            run.thread.join(_TICK)
