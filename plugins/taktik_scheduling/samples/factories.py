"""Random shops that look like real ones: work centres, routings, shifts, operators, changeovers and due dates."""

import math
import random
from datetime import date, timedelta
from typing import Any

_MONDAY = date(2027, 1, 4)
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_CENTRES = ("saw", "lathe", "mill", "drill", "grinder", "oven", "bench")
_FAMILIES = ("steel", "brass", "bronze", "aluminium", "titanium")
_MINUTES_A_DAY = 16 * 60
_STEP = 5


def factory(tasks: int, machines: int, jobs: int | None, times: range, rng: random.Random) -> dict[str, Any]:
    """Durations are `times` in steps of five minutes. Due dates are tight enough that some orders will be late."""
    kinds = _CENTRES[:machines]
    centres = {
        kind: [f"{kind} {number + 1}" for number in range(len(range(at, machines, len(kinds))))]
        for at, kind in enumerate(kinds)
    }
    jobs = min(tasks, jobs or math.ceil(tasks / 5))
    orders = [_order(f"order {job}", (tasks - job) // jobs + 1, centres, times, rng) for job in range(1, jobs + 1)]
    days = 1.4 * _STEP * (times.start + times.stop) / 2 * tasks / (0.6 * machines * _MINUTES_A_DAY)
    changing = [machine for kind in ("lathe", "mill") for machine in centres.get(kind, ())]
    changeovers = {
        before: {other: _STEP * rng.randint(2, 12) for other in _FAMILIES if other != before} for before in _FAMILIES
    }
    return {
        "start": f"{_MONDAY}T06:00",
        "machines": [machine for members in centres.values() for machine in members],
        "resources": [{"name": "operator", "capacity": math.ceil(0.7 * machines)}],
        "shifts": [
            {"days": _WEEKDAYS, "from": "06:00", "to": "22:00"},
            {"for": ["operator"], "days": _WEEKDAYS, "from": "06:00", "to": "14:00"},
            {
                "for": ["operator"],
                "days": _WEEKDAYS,
                "from": "14:00",
                "to": "22:00",
                "capacity": math.ceil(0.4 * machines),
            },
            *([{"for": centres["oven"], "from": "00:00", "to": "24:00"}] if "oven" in centres else []),
        ],
        "breaks": [
            {
                "for": centres["saw"][:1],
                "from": f"{_MONDAY + timedelta(1)}T08:00",
                "to": f"{_MONDAY + timedelta(1)}T11:00",
            }
        ],
        "setups": [{"for": changing, "times": changeovers}] if changing else [],
        "jobs": [
            {
                "name": order[0]["job"],
                "due": str(_MONDAY + timedelta(int(rng.uniform(0.1, 1) * days))),
                "weight": rng.choice((1, 1, 2, 4)),
            }
            for order in orders
        ],
        "tasks": [task for order in orders for task in order],
    }


def under_way(shop: dict[str, Any], rng: random.Random) -> dict[str, Any]:
    """A factory at ten on its first morning. The machines are at work, and every fifth order goes outside."""
    tasks, idle = [], set(shop["machines"])
    for task in shop["tasks"]:
        free = sorted(idle.intersection(task["durations"]))
        if free and "after" not in task and "links" not in task:
            idle.remove(free[0])
            done = _STEP * rng.randint(0, min(task["durations"][free[0]], 240) // _STEP)
            task = task | {"actual": {"machine": free[0], "start": 240 - done}}
        tasks.append(task)
    last = {task["job"]: task["name"] for task in tasks}
    for job in list(last)[::5]:
        link = {"task": last[job], "min": 60, "on_shift": True}
        plating = {"modes": [{"duration": _MINUTES_A_DAY}], "on_shift": True, "links": [link]}
        tasks.append({"name": f"{job}/plating", "job": job, **plating})
    wednesday, saturday = _MONDAY + timedelta(2), _MONDAY + timedelta(5)
    absence = {"for": ["operator"], "from": str(wednesday), "to": str(wednesday), "amount": 1}
    overtime = [{"from": f"{saturday}T06:00", "to": f"{saturday}T12:00"}]
    return shop | {
        "tasks": tasks,
        "now": f"{_MONDAY}T10:00",
        "breaks": [*shop["breaks"], absence],
        "overtime": overtime,
    }


def as_a_plant(shop: dict[str, Any], rng: random.Random) -> dict[str, Any]:
    """A factory with setters, ovens that take loads, castings on order, overlaps and parts that cannot be put down."""
    ovens = [name for name in shop["machines"] if name.startswith("oven")]
    setters = [f"setter {number}" for number in range(1, max(2, len(shop["machines"]) // 3) + 1)]
    quantities = {job["name"]: 10 * rng.randint(2, 8) for job in shop["jobs"]}
    tasks: list[dict[str, Any]] = []
    for task in map(dict, shop["tasks"]):
        before = tasks[-1] if tasks and tasks[-1]["job"] == task["job"] else None
        if any(name in ovens for name in task.get("durations", ())):
            task["size"] = quantities[task["job"]]
        elif "durations" in task:
            task["setup_needs"] = {"setter": 1}
        if before is None and rng.random() < 0.5:
            task["consumes"] = {"casting": quantities[task["job"]]}
        if before and "after" in task and "setup_needs" in before and "setup_needs" in task:
            chance = rng.random()
            task |= {"after": [], "links": [{"task": before["name"], "transfer": 10}]} if chance < 0.2 else {}
            before |= {"hold": "start"} if chance > 0.95 else {}
        tasks.append(task)
    half = sum(task.get("consumes", {}).get("casting", 0) for task in tasks) // 2
    receipts = [{"at": f"{_MONDAY + timedelta(3)}T06:00", "amount": half}]
    return shop | {
        "tasks": tasks,
        "jobs": [job | {"quantity": quantities[job["name"]]} for job in shop["jobs"]],
        "resources": [*shop["resources"], *({"name": name, "capacity": 1} for name in setters)],
        "skills": [{"name": "setter", "members": setters}],
        "batching": [{"for": ovens, "capacity": 160}] if ovens else [],
        "materials": [{"name": "casting", "stock": half, "receipts": receipts}],
    }


def _order(
    name: str, steps: int, centres: dict[str, list[str]], times: range, rng: random.Random
) -> list[dict[str, Any]]:
    family, tasks, kind = rng.choice(_FAMILIES), list[dict[str, Any]](), ""
    for step in range(1, steps + 1):
        has_to_cool, kind, work = kind == "oven", rng.choice(list(centres)), rng.choice(times)
        able = rng.sample(centres[kind], min(len(centres[kind]), 4))
        task: dict[str, Any] = {"name": f"{name}/{step}", "job": name, "family": family}
        task["durations"] = {machine: _STEP * round(work * rng.uniform(0.9, 1.2)) for machine in sorted(able)}
        task |= (
            {"pausable": False} if kind == "oven" else {"needs": {"operator": 1}, "setup": _STEP * rng.randint(0, 4)}
        )
        if tasks:
            task |= (
                {"links": [{"task": tasks[-1]["name"], "min": 120}]} if has_to_cool else {"after": [tasks[-1]["name"]]}
            )
        tasks.append(task)
    return tasks
