"""Any shop as tables that are read back whole."""

import json
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time
from fractions import Fraction
from itertools import pairwise
from typing import Any

from taktik.dates import SECONDS_IN, parse_date
from taktik.exact import plain
from taktik.sheets import joined
from taktik.tables import Written
from taktik_scheduling.model import Job, Scheduling, Task
from taktik_scheduling.model.priorities import named_measures
from taktik_scheduling.model.records import Break, Overtime, Setups
from taktik_scheduling.model.staff import staff_text
from taktik_scheduling.model.values import DAYS
from taktik_scheduling.model.ways import oven_capacities, ways_of
from taktik_scheduling.tables.building.calendars import NO_NOW
from taktik_scheduling.tables.building.plant import EVERY
from taktik_scheduling.tables.roles import ROLES

Row = dict[str, Any]


def tables_of(shop: Scheduling) -> Written:
    listed = {job.name: job for job in shop.jobs}
    unlisted = dict.fromkeys(task.job for task in shop.tasks if task.job is not None and task.job not in listed)
    orders = [
        {
            "job": job.name,
            "release": _moment(job.release or None),
            "due": _moment(job.due),
            "deadline": _moment(job.deadline),
            "weight": None if job.is_only_labelled else job.weight,
            **label_cells(job, "info"),
        }
        for job in shop.jobs
    ]
    sheets = {
        "orders": orders + [{"job": name} for name in unlisted] if orders else [],
        "tasks": list(_task_rows(shop)),
        "modes": [row for task in shop.tasks if not _is_inline(task, shop) for row in _mode_rows(task)],
        "links": [
            {"task": task.name, "after": [link.task], "link": link.kind, "lag": link.min, "max_lag": link.max}
            | {"on_shift": link.on_shift or None, "transfer": link.transfer}
            for task in shop.tasks
            for at, link in enumerate(task.links)
            if link not in task.links[:at]  # a repeated row is read as one
        ],
        **_machine_sheets(shop),
        "resources": [
            {"resource": resource.name, "capacity": resource.capacity, "consumed": resource.consumed or None}
            for resource in shop.resources
        ],
        "skills": [{"skills": [skill.name], "resource": [name]} for skill in shop.skills for name in skill.members],
        "materials": [{"material": material.name, "stock": material.stock} for material in shop.materials],
        "receipts": [
            {"material": material.name, "date": _moment(receipt.at), "amount": receipt.amount}
            for material in shop.materials
            for receipt in material.receipts
        ],
        "shifts": list(_shift_rows(shop)),
        "breaks": [_stretch_row(closed) | {"amount": closed.amount} for closed in shop.breaks],
        "overtime": [_stretch_row(extra) | {"capacity": extra.capacity} for extra in shop.overtime],
        "setups": _setup_rows(shop),
        "progress": [row for task in shop.tasks if len(row := _progress_row(task)) > 1],
    }
    objective = shop.objective if isinstance(shop.objective, str | None) else json.dumps(shop.objective)
    settings = {
        "start": _moment(shop.start),
        "now": NO_NOW if shop.now is None and any(task.actual for task in shop.tasks) else _moment(shop.now),
        "time unit": shop.time_unit,
        "objective": objective,
        "empty machine": "none" if any(mode.machine is None for task in shop.tasks for mode in task.modes) else None,
        "rates": None if isinstance(shop.rates, dict) else shop.rates or None,
        **label_settings(shop),
    }
    kept = {name: _without_empty_columns(name, rows) for name, rows in sheets.items() if rows or name == "tasks"}
    return Written(kept, settings | _told_columns(shop, kept))


def _told_columns(shop: Scheduling, sheets: dict[str, list[Row]]) -> Row:
    """Where no rule uses them yet, these columns would pass for remarks."""
    is_used = {
        **dict.fromkeys(("size", "max_duration"), bool(shop.batching)),
        **dict.fromkeys(("cost", "hourly_cost"), "cost" in named_measures(shop)),
        "stock": any(task.consumes or task.produces for task in shop.tasks),
    }
    headers = {header for rows in sheets.values() for row in rows[:1] for header in row}
    idle = (ROLES[role].header for role, used in is_used.items() if not used)
    return {f"column {header}": header for header in idle if header in headers}


def _machine_sheets(shop: Scheduling) -> dict[str, list[Row]]:
    """Capacities stand beside the machines, unless one is stated for several or they come in another order."""
    capacities, rates = oven_capacities(shop), shop.rates if isinstance(shop.rates, dict) else {}
    is_plain = [entry.for_ for entry in shop.batching] == [[name] for name in shop.machines if capacities.get(name)]
    units_an_hour = Fraction(SECONDS_IN["hours"], SECONDS_IN[shop.time_unit])
    return {
        "machines": [
            {
                "machine": name,
                "batch_capacity": capacities.get(name) if is_plain else None,
                "hourly_cost": plain(round(Fraction(str(rates[name])) * units_an_hour, 9)) if name in rates else None,
            }
            for name in shop.machines
        ],
        "batching": [] if is_plain else [{"for": one.for_, "batch_capacity": one.capacity} for one in shop.batching],
    }


def label_cells(job: Job, prefix: str) -> Row:
    return {"product": job.product, "quantity": job.quantity} | {
        f"{prefix}: {key}": text for key, text in job.info.items()
    }


def label_settings(shop: Scheduling) -> Row:
    """Beside a quantity, a bare duration could be for each piece."""
    return {"column duration": "duration"} if any(job.quantity is not None for job in shop.jobs) else {}


def _without_empty_columns(name: str, rows: list[Row]) -> list[Row]:
    always = {
        "tasks": ("machine", "duration", "after"),
        "setups": ("for", "from"),
        "shifts": ("for",),
        "breaks": ("for",),
        "overtime": ("for",),
        "batching": ("for",),
    }
    roles = dict.fromkeys(role for row in rows for role in row)
    kept = [role for role in roles if role in always.get(name, ()) or any(row.get(role) is not None for row in rows)]
    return [{ROLES[role].header if role in ROLES else role: row.get(role) for role in kept} for row in rows]


def _task_rows(shop: Scheduling) -> Iterator[Row]:
    numbers = _step_numbers(shop)
    ovens = oven_capacities(shop)
    every = next((word for word in EVERY if word not in shop.machines), None) if shop.machines else None
    for task in shop.tasks:
        if isinstance(task.durations, dict):
            times = list(task.durations.values())
            is_shared = len(set(times)) == 1
            ways: list[Any] = (
                [(list(task.durations), times[0])] if is_shared else [([m], t) for m, t in task.durations.items()]
            )
        elif task.durations is not None:
            ways = [(every or shop.machines, task.durations)]
        else:
            ways = [(None, task.modes[0].duration if _is_inline(task, shop) else None)]
        is_sized = task.size != 1 or (ovens and any(way.machine in ovens for way in ways_of(task, shop)))
        order = {"step": numbers[task.name]} if numbers else {}
        for machines, duration in ways:
            yield {
                "job": task.job,
                **order,
                "task": task.name,
                "machine": machines,
                "duration": duration,
                **({} if numbers else {"after": task.after}),
                "setup": None if isinstance(task.setup, dict) else task.setup or None,
                "machine_setup": _amounts(task.setup, in_full=True) if isinstance(task.setup, dict) else None,
                "family": task.family,
                "needs": _amounts(task.needs),
                "setup_needs": _amounts(task.setup_needs),
                "setup_attached": task.setup_attached or None,
                "hold": task.hold,
                "size": task.size if is_sized else None,
                "max_duration": task.max_duration,
                "consumes": _amounts(task.consumes, in_full=True),
                "produces": _amounts(task.produces, in_full=True),
                "pausable": None if task.pausable else False,
                "on_shift": task.on_shift or None,
                "release": _moment(task.release or None),
                "deadline": _moment(task.deadline),
                **{f"info: {key}": text for key, text in task.info.items()},
            }


def _step_numbers(shop: Scheduling) -> dict[str, int]:
    """Where each job is a chain, which is easier to edit as numbered steps."""
    numbers: dict[str, int] = {}
    last: dict[str | None, str] = {}
    for task in shop.tasks:
        if task.job is None or task.links or task.after != ([last[task.job]] if task.job in last else []):
            return {}
        numbers[task.name] = 10 + (numbers[last[task.job]] if task.job in last else 0)
        last[task.job] = task.name
    return numbers


def _is_inline(task: Task, shop: Scheduling) -> bool:
    """Whether its row says it all: one mode, with no machine, needs or cost of its own."""
    is_alone = bool(shop.machines) and len(task.modes) == 1
    return is_alone and task.modes[0].machine is None and not task.modes[0].needs and not task.modes[0].cost


def _mode_rows(task: Task) -> Iterator[Row]:
    for number, mode in enumerate(task.modes, 1):
        machine = None if mode.machine is None else [mode.machine]
        yield {
            "task": task.name,
            "mode": number,
            "machine": machine,
            "duration": mode.duration,
            "needs": _amounts(mode.needs),
            "cost": mode.cost or None,
        }


def _progress_row(task: Task) -> Row:
    row: Row = {"task": task.name}
    for field in ("actual", "pinned", "planned"):
        for key, value in getattr(task, field) or ():
            if value is not None and value is not False and value not in ([], {}):
                value = staff_text(value) if key.endswith("staff") else value
                row["remaining" if key == "remaining" else f"{field}_{key}"] = (
                    _moment(value) if key in ("start", "end") else value
                )
    return row


def _shift_rows(shop: Scheduling) -> Iterator[Row]:
    """A roster has a row for each date. Those of two shifts that are alike in all else are told apart by numbers."""
    rows = [
        {"for": one.for_, "from": _clock(one.from_), "to": _clock(one.to), "capacity": one.capacity}
        for one in shop.shifts
    ]
    rosters = [repr(row) for row, shift in zip(rows, shop.shifts, strict=True) if shift.dates]
    is_plain = len(set(rosters)) == len(rosters)
    for number, (row, shift) in enumerate(zip(rows, shop.shifts, strict=True), 1):
        if shift.dates is None:
            yield {"for": shift.for_, "days": _days(shift.days), "date": None} | row
        for day in shift.dates or ():
            yield (
                {"for": shift.for_, "days": None, "date": _moment(day)} | row | {"entry": None if is_plain else number}
            )


def _stretch_row(stretch: Break | Overtime) -> Row:
    return {"for": stretch.for_, "from": _moment(stretch.from_), "to": _moment(stretch.to)}


def _setup_rows(shop: Scheduling) -> list[Row]:
    entries = [entry for entry in shop.setups if any(_changes(entry))]
    owners = [tuple(entry.for_ or ()) for entry in entries]
    families = {task.family for task in shop.tasks}
    is_plain = (
        len(set(owners)) == len(owners)
        and () not in owners[:-1]
        and all({*entry.times, *entry.costs} <= families for entry in entries)
    )
    return [
        {"for": entry.for_, **change, "entry": None if is_plain else number}
        for number, entry in enumerate(entries, 1)
        for change in _changes(entry)
    ]


def _changes(entry: Setups) -> Iterator[Row]:
    befores = dict.fromkeys([*entry.times, *entry.costs])
    rows = ((before, entry.times.get(before, {}), entry.costs.get(before, {})) for before in befores)
    for before, times, costs in [(None, entry.first, entry.first_costs), *rows]:
        for after in times | costs:
            yield {"from": before, "to": after, "time": times.get(after), "cost": costs.get(after)}


def _amounts(amounts: Mapping[str, float], in_full: bool = False) -> str | None:
    def entry(name: str, amount: float) -> str:
        return f"{joined([name])}[{plain(amount)}]" if in_full or amount != 1 else joined([name])

    return ", ".join(map(entry, amounts, amounts.values())) or None


def _days(days: list[str]) -> str | None:
    numbers = list(map(DAYS.index, days))
    if len(numbers) > 2 and all(later == earlier + 1 for earlier, later in pairwise(numbers)):
        return None if len(numbers) == len(DAYS) else f"{days[0]}-{days[-1]}".title()
    return ", ".join(dict.fromkeys(days)).title() or "none"


def _clock(text: str) -> str:
    parts = [part.zfill(2) for part in text.strip().split(":")]
    return ":".join(parts[:2] if parts[2:] == ["00"] else parts)


def _moment(moment: float | str | None) -> float | str | date | None:
    """A date cell at midnight would be read as a date alone, so that moment is text."""
    if not isinstance(moment, str):
        return moment
    day = parse_date(moment)
    if (isinstance(day, datetime) and day.time() == time()) or day.year < 1905:
        return day.isoformat("T", "minutes") if isinstance(day, datetime) and day.time() == time() else day.isoformat()
    return day
