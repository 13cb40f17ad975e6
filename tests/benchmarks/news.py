"""A bad day for a shop, in the benchmark and the tests of replanning."""

from collections import Counter
from datetime import timedelta

import taktik
from taktik_scheduling.model import timescale_of


def bad_day(shop, plan, day=2):
    """From 06:00 of that day, the busiest machine is down for 24 hours and a copy of a typical order is a rush."""
    scale = timescale_of(shop)
    now = scale.start.replace(hour=6, minute=0) + timedelta(days=day)
    tasks = {task.name: task for task in shop.tasks}
    busy = Counter()
    for entry in plan.solution.tasks:
        task = tasks[entry.task]
        if entry.machine is not None:
            busy[entry.machine] += task.modes[entry.mode - 1].duration if task.modes else task.durations[entry.machine]
    data = shop.model_dump(mode="json", exclude_defaults=True) | {"problem": "scheduling"}
    down = {"for": [max(busy, key=busy.get)], "from": now.isoformat(), "to": (now + timedelta(days=1)).isoformat()}
    data["breaks"] = [*data.get("breaks", []), down]
    model, rush = data["jobs"][len(data["jobs"]) // 3]["name"], f"rush {day}"
    for task in [task for task in data["tasks"] if task.get("job") == model]:
        copy = {key: task[key] for key in task.keys() - {"release", "deadline", "actual", "planned", "pinned"}}
        copy |= {"name": f"{rush} {task['name']}", "job": rush, "after": [f"{rush} {a}" for a in task.get("after", [])]}
        data["tasks"].append(copy | {"links": [x | {"task": f"{rush} {x['task']}"} for x in task.get("links", [])]})
    due = (now + timedelta(days=3)).isoformat()
    data["jobs"].append({"name": rush, "release": now.isoformat(), "due": due, "weight": 8})
    return taktik.read(data), now


def past(plan, now):
    """A task that is at work may end later, as after a breakdown."""
    begun = (one for one in plan.solution.tasks if one.start < now)
    return sorted((one.task, one.machine, one.start, min(one.end, now)) for one in begun)
