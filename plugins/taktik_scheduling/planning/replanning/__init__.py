"""From the shop as it is now and its old plan, to the instance that gives the new plan."""

import warnings
from datetime import timedelta
from functools import partial

from taktik import TaktikWarning
from taktik.dates import SECONDS_IN
from taktik.exact import millionths
from taktik.replanning import Request, Revision, Trial
from taktik_scheduling.model import Scheduling, features_of, in_numbers
from taktik_scheduling.model.phrases import names_of
from taktik_scheduling.planning.replanning.change_cost import objective_with_changes
from taktik_scheduling.planning.replanning.freezing import frozen
from taktik_scheduling.planning.replanning.guesses import with_planned_machines
from taktik_scheduling.planning.replanning.materials import Ledger
from taktik_scheduling.planning.replanning.old_plan import moment_of, old_plan, require_later
from taktik_scheduling.planning.replanning.progress import with_progress
from taktik_scheduling.planning.replanning.report import Basis, report
from taktik_scheduling.planning.replanning.resuming import carried_on, with_expected_ends

_STATE_NOTE = "Replanned: what was not reported is assumed to have run as planned."
_BARE_STATE_NOTE = "Replanned: what was not reported has not begun."
RELAXED_NOTE = "Relaxed: limits that left no plan are lifted."
BOOKED_NOTE = "Booked: the stocks allow for all tasks that have begun, and for no others."


def revise(shop: Scheduling, request: Request, solve: Trial) -> Revision:
    basis = basis_of(shop, request)
    state = basis.progress.state
    if request.features is not None and "begun" not in request.features and "begun" in features_of(state):
        names = names_of(task.name for task in state.tasks if task.is_begun)
        message = f"the solver cannot plan begun work, so an expected end is taken as a fact for {names}"
        warnings.warn(message, TaktikWarning, stacklevel=2)
        state = with_expected_ends(state)
    state, start = request.relax(state, carried_on(state, basis.old.entries))
    freeze = request.freeze
    length = freeze.total_seconds() / SECONDS_IN[shop.time_unit] if isinstance(freeze, timedelta) else freeze
    until = millionths(in_numbers(state).now or 0) + millionths(length)
    state, start, not_pinned = frozen(state, start, until, solve)
    basis = basis._replace(
        progress=basis.progress._replace(state=state), frozen_until=until if length else None, not_pinned=not_pinned
    )
    return Revision(state, start, partial(report, basis))


def basis_of(shop: Scheduling, request: Request) -> Basis:
    """The shop with its past and its old plan entered, and nothing frozen."""
    stated, now = moment_of(shop, request.now)
    old, assumes = old_plan(shop, request), request.assume == "planned"
    require_later(shop, now, old)
    objective, cost = objective_with_changes(shop, request.change_cost)
    own_words = (shop.description or "").replace(_STATE_NOTE, "").replace(_BARE_STATE_NOTE, "").strip()
    description = f"{own_words} {_STATE_NOTE if assumes else _BARE_STATE_NOTE}".lstrip()
    settings = {"now": stated, "objective": objective, "description": description}
    placed = with_planned_machines(shop, old.entries)
    ledger = Ledger(placed, millionths(now), old, is_state(shop), is_booked=BOOKED_NOTE in own_words)
    progress = with_progress(placed, old, now, assumes, settings, ledger)
    if now < 0:
        warnings.warn("now lies before the shop's start, so nothing has run yet", TaktikWarning, stacklevel=2)
    return Basis(progress, old, assumes, cost, request.change_cost is None)


def is_state(shop: Scheduling) -> bool:
    """Whether it is a shop that `revise` or `relax` has made."""
    if any(note in (shop.description or "") for note in (_STATE_NOTE, _BARE_STATE_NOTE, RELAXED_NOTE)):
        return True
    # A state of version 0.2 has no note. It has all else that `revise` enters.
    has_change_cost = isinstance(shop.objective, list) and "changes" in shop.objective[0]
    entered = sum(bool(task.planned or task.actual) for task in shop.tasks)
    return has_change_cost and shop.now is not None and 2 * entered > len(shop.tasks)
