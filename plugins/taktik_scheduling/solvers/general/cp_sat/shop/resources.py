"""A resource under calendars, where a task that pauses frees what it needs.

Which tasks are at work at a moment depends on which of their calendars are open. So there is one cumulative for each
set of calendars that are ever open together. It holds the tasks of those calendars, and binds only while just they
are open: fixed intervals then take up all but the free capacity.
"""

from collections.abc import Sequence

import numpy as np

from taktik_scheduling.data.calendar import aligned
from taktik_scheduling.solvers.general.cp_sat.shop.tasks import Option, Tasks


def add_resource(tasks: Tasks, setups: Sequence[Option], resource: int) -> None:
    model, data, horizon = tasks.model, tasks.data, tasks.horizon
    options = [option for options in (*tasks.options, setups) for option in options if resource in option.demands]
    if not options:
        return
    since = min(0, int(data.machines["free_at"].min())) if setups else 0
    owners = data.modes["task"][[option.mode for option in options]]
    amounts = np.array([option.demands[resource][1] for option in options])
    calendars, kind = np.unique([option.calendar for option in options], return_inverse=True)
    changes, are_open = aligned([tasks.crews.calendars[number] for number in calendars.tolist()], horizon)
    steps, levels = data.free_capacity(resource, horizon, since)
    times = np.union1d(changes[changes > since], steps)
    lengths, free = np.diff(times, append=horizon), levels[np.searchsorted(steps, times, "right") - 1]
    patterns, pattern_at = np.unique(
        are_open[:, np.searchsorted(changes, times, "right") - 1].T, axis=0, return_inverse=True
    )
    for number, pattern in enumerate(patterns):
        members, binds = np.flatnonzero(pattern[kind]), pattern_at.ravel() == number
        most = np.zeros(len(data.tasks), np.int64)
        np.maximum.at(most, owners[members], amounts[members])
        capacity = int(min(most.sum(), free.max()) if binds.all() else most.sum())
        absent = np.flatnonzero(binds & (free < capacity) & (lengths > 0))
        fixed = [model.new_fixed_size_interval_var(int(times[at]), int(lengths[at]), "") for at in absent]
        demands = [*(options[at].demands[resource][0] for at in members), *(capacity - free[absent]).tolist()]
        if len(members):
            model.add_cumulative([*(options[at].interval for at in members), *fixed], demands, capacity)
