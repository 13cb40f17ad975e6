"""How far in time the solvers must look."""

import math
from fractions import Fraction

import numpy as np

from taktik.exact import exact
from taktik_engines.arrays import Ints
from taktik_scheduling.bounds.earliest import earliest_job_ends
from taktik_scheduling.data import NEVER, Calendar, ShopData, shop_data_of
from taktik_scheduling.data.calendar import aligned
from taktik_scheduling.data.timetables import job_measure
from taktik_scheduling.model import MEASURES, Shop, grid_of, named_measures, per_shop, uses_only
from taktik_scheduling.model.limits import last_moment

# Under these only fixed moments, shifts, lags and setups make idle time useful. Overtime and rosters are fixed moments,
# since a calendar repeats only after them; so are receipts, and due dates where earliness counts. Holds, loads and
# materials depend only on the order of events, and neither a lead time nor a cost grows when idle time is cut out.
_FEATURES = (
    "objectives", "deadlines", "links", "resources", "stocks", "modes", "calendars", "setups", "pins", "progress",
    "dated_hours", "working_time", "begun",
    "skills", "setup_work", "holding", "batching", "materials", "transfer", "earliness", "costs",
)  # fmt: skip


def last_tick(shop: Shop) -> int:
    """No plan may end later."""
    last = last_moment(shop)
    return NEVER // 4 if last is None else exact(last) // grid_of(shop)


@per_shop
def safe_horizon(shop: Shop) -> int:
    """If the shop has a plan, an optimal one ends by then.

    After the last fixed moment, every week is like the next. So where no task or setup runs for a week plus the
    longest lag or setup, all that follows can move a week earlier, and no measure gets worse.
    """
    if not uses_only(shop, _FEATURES):
        return last_tick(shop)
    data = shop_data_of(shop)
    fixed = [
        data.jobs["facts_end"],
        *(data.tasks[field] for field in ("earliest_start", "earliest_end", "planned_start")),
    ]
    if data.plant:
        fixed += [data.plant.supplies["time"], *([data.jobs["due"]] if "earliness" in named_measures(shop) else [])]
    last_fixed = max(int(times[times < NEVER].max(initial=0)) for times in fixed)
    last_fixed = max(last_fixed, *(calendar.repeats_from for calendar in data.calendars))
    lag = max(int(data.links["least"].max(initial=0)), -int(data.links["most"].min(initial=0)))
    setup = max(int(data.setup_tables.max(initial=0)), int(data.modes["setup"].max(initial=0)))
    lag = max([lag, *(data.calendars[at].longest_wait(lag) for at in set(data.links["calendar"].tolist()))])
    wait = max([lag, *(data.calendars[at].longest_wait(setup) for at in set(data.machines["calendar"].tolist()))])
    # A setup that needs people is a stretch of work by itself. Two loads that take no time must not come to coincide.
    worked = int(data.plant.tasks["has_setup_work"].sum()) if data.plant else 0
    gaps = (len(data.tasks) + worked) * (max(wait, int(data.is_in_oven.any())) + data.period)
    return min(last_fixed + 1 + _spans(data, worked, setup) + gaps, last_tick(shop))


def _spans(data: ShopData, setups: int, setup_time: int) -> int:
    """The most that all tasks, and so many setups of this time, can take once the calendars repeat."""
    durations = -data.least(-data.modes["duration"])
    if data.period == 1:
        return int(durations.sum()) + setups * setup_time
    if data.may_stretch.any() or setups:
        weekly = _least_weekly_hours(data)
        return (int((-(-durations // weekly)).sum()) + setups * -(-setup_time // weekly)) * data.period
    longest = np.zeros(len(data.calendars), np.int64)
    np.maximum.at(longest, data.modes["calendar"], data.modes["duration"])
    return len(data.tasks) * max(map(Calendar.longest_wait, data.calendars, longest.tolist()))


def _least_weekly_hours(data: ShopData) -> int:
    """Whichever calendars a crew follows, in a week they are open together for at least this long, or never."""
    since = max(calendar.repeats_from for calendar in data.calendars)
    times, levels = aligned(data.calendars, since + data.period)
    lengths = np.diff(np.maximum(times, since), append=since + data.period)
    kinds = np.unique(levels.T[lengths > 0] > 0, axis=0, return_inverse=True)[1].ravel()
    totals = np.zeros(kinds.max() + 1, np.int64)
    np.add.at(totals, kinds, lengths[lengths > 0])
    return int(totals.min())


def latest_useful_ends(shop: Shop, known: tuple[Fraction, ...]) -> Ints:
    """By task, an end that an optimal plan keeps. `known` are a plan's priorities, all optimal but the last."""
    data, ends = shop_data_of(shop), earliest_job_ends(shop)
    latest = [safe_horizon(shop)] * len(ends)
    jobs = list(zip(data.weights, data.jobs["due"].tolist(), ends.tolist(), strict=True))
    for value, weights in zip(known if uses_only(shop, _FEATURES) else (), data.priorities, strict=False):
        factors = {name: factor for name, factor in weights.items() if factor and _rises_with_ends(name)}
        least = {name: job_measure(data, name, ends) / data.tick for name in factors}
        spare = value / data.tick - sum(factor * least[name] for name, factor in factors.items())
        for job, (weight, due, end) in enumerate(jobs):
            # From each of these moments on, every tick that the job ends later uses up some of what is spare.
            slopes: dict[str, tuple[Fraction | int, Fraction | int]] = {
                "makespan": (least.get("makespan", 0), 1),
                "max_tardiness": (due + least.get("max_tardiness", 0), 1),
                "tardiness": (max(due, end), weight),
                "flow_time": (end, weight),
            }
            for name, (since, slope) in slopes.items():
                if name in factors and slope:
                    latest[job] = min(latest[job], math.floor(since + spare / (factors[name] * slope)))
    return np.asarray(np.minimum(np.array(latest, np.int64)[data.tasks["job"]], data.tasks["latest_end"]))


def _rises_with_ends(measure: str) -> bool:
    """Of any other, it is enough to know that it is never below 0."""
    return MEASURES[measure].over_jobs is not None and not MEASURES[measure].rewards_waiting
