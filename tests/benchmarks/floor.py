"""A shop floor that works to a plan as well as it can, and a recount of what `replan` assumes of it.

It knows shops only as JSON in whole minutes, goes through them minute by minute, and shares no code with Taktik.
"""

import copy
import itertools
import random
from datetime import datetime, timedelta

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

import taktik

DAY = 1440
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def minute(shop, moment, is_end=False):
    if not isinstance(moment, str):
        return moment
    day = datetime.fromisoformat(moment) + timedelta(days=is_end and "T" not in moment)
    return (day - datetime.fromisoformat(shop["start"])) // timedelta(minutes=1)


def capacities(shop, length):
    """By machine and resource, for each minute."""
    start = datetime.fromisoformat(shop["start"])
    usual = {resource["name"]: resource["capacity"] for resource in shop.get("resources", ())}
    found = {}
    for name in [*shop["machines"], *usual]:
        shifts = [shift for shift in shop.get("shifts", ()) if name in shift.get("for", ())]
        shifts = shifts or [shift for shift in shop.get("shifts", ()) if "for" not in shift]
        levels = np.full(length, 0 if shifts else usual.get(name, 1))
        for shift, day in itertools.product(shifts, range(-1, length // DAY + 2)):
            if WEEKDAYS[(start.weekday() + day) % 7] in shift.get("days", WEEKDAYS):
                opens, closes = (60 * int(shift[end][:2]) + int(shift[end][3:5]) for end in ("from", "to"))
                midnight = day * DAY - 60 * start.hour - start.minute
                part = levels[max(0, midnight + opens) : max(0, midnight + closes + DAY * (closes <= opens))]
                part[:] = np.maximum(part, shift.get("capacity", usual[name]) if name in usual else 1)
        for closed in shop.get("breaks", ()):
            if name in closed.get("for", [name]):
                part = levels[minute(shop, closed["from"]) : minute(shop, closed["to"], is_end=True)]
                part[:] = np.maximum(part - closed.get("amount", part), 0)
        found[name] = levels
    return found


def way(task, row):
    """The duration and the needs."""
    if "modes" not in task:
        return task["durations"][row["machine"]], task.get("needs", {})
    mode = task["modes"][row.get("mode", 1) - 1]
    return mode["duration"], task.get("needs", {}) | mode.get("needs", {})


def sources(task):
    """What its start waits for: a task, that one's "start" or "end", and the lag."""
    for link in [{"task": name} for name in task.get("after", ())] + task.get("links", []):
        yield link["task"], {"FS": "end", "SS": "start"}[link.get("kind", "FS")], link.get("min", 0)


def setup(shop, machine, before, task):
    for entry in shop.get("setups", ()):
        row = entry.get("times", {}).get(before.get("family"), {}) if before else entry.get("first", {})
        if machine in entry.get("for", [machine]) and task.get("family") in row:
            return row[task["family"]]
    own = 0 if before and before.get("family", 0) == task.get("family", 1) else task.get("setup", 0)
    return own.get(machine, 0) if isinstance(own, dict) else own


class Floor:
    """Three tasks in ten overrun, and nobody ever reports on a third of them."""

    def __init__(self, shop, seed):
        self.shop, self.rng, self.now = copy.deepcopy(shop), random.Random(seed), 0
        self.runs, self.last = {}, {}

    def work_a_day(self, plan):
        """The day's breakdown and absence are not known to its plan."""
        shop, rng, end = self.shop, self.rng, self.now + DAY
        down = self.now + 5 * rng.randrange(190)
        absent = rng.choice([*shop.get("resources", ()), {"name": rng.choice(shop["machines"])}])
        shop["breaks"] = [
            *shop.get("breaks", ()),
            {"for": [rng.choice(shop["machines"])], "from": down, "to": down + 30 * rng.randint(2, 60)},
            {"for": [absent["name"]], "from": self.now, "to": end} | ({"amount": 1} if "capacity" in absent else {}),
        ]
        levels, tasks = capacities(shop, end), {task["name"]: task for task in shop["tasks"]}
        releases = {job["name"]: minute(shop, job.get("release", 0)) for job in shop["jobs"]}
        queues = {}
        # A task that the plan wrongly takes for done comes first, since its start lies in the past.
        for row in sorted(plan["tasks"], key=lambda row: row["start"]):
            if row["task"] not in self.runs and row["start"] < end:
                queues.setdefault(row["machine"] or row["task"], []).append(row)
        at_work = [run for run in self.runs.values() if "end" not in run]
        for now in range(self.now, end):
            free = {name: level[now] for name, level in levels.items()}
            busy = {run["machine"] for run in at_work}
            working = [run for run in at_work if self._takes(run, free)]
            for queue in queues.values():
                if not queue or (row := queue[0])["start"] > now or (row["machine"] and row["machine"] in busy):
                    continue
                task = tasks[row["task"]]
                if now < releases[task["job"]] or not self._is_ready(task, row["machine"], now, levels):
                    continue
                duration, needs = way(task, row)
                run = {"machine": row["machine"], "mode": row.get("mode"), "start": now, "needs": needs, "task": task}
                if self._takes(run, free):
                    run["left"] = round(duration * (rng.uniform(1.1, 1.6) if rng.random() < 0.3 else 1))
                    run["is_reported"] = rng.random() > 1 / 3
                    self.runs[queue.pop(0)["task"]] = run
                    at_work.append(run)
                    working.append(run)
            for run in working:
                run["left"] -= 1
                if run["left"] <= 0:
                    run["end"], self.last[run["machine"]] = now + 1, run
                    at_work.remove(run)
        self.now = end

    def _takes(self, run, free):
        if (run["machine"] and not free[run["machine"]]) or any(free[n] < need for n, need in run["needs"].items()):
            return False
        for name, amount in run["needs"].items():
            free[name] -= amount
        return True

    def _is_ready(self, task, machine, now, levels):
        if any(self.runs.get(name, {}).get(side, now + 1) + lag > now for name, side, lag in sources(task)):
            return False
        before = self.last.get(machine, {"end": 0, "task": None})
        return not machine or levels[machine][before["end"] : now].sum() >= setup(
            self.shop, machine, before["task"], task
        )

    def take_a_rush_order(self):
        """A copy of another, with a firm deadline that may be out of reach."""
        shop, name = self.shop, f"rush {self.now // DAY}"
        model = self.rng.choice([job["name"] for job in shop["jobs"]])
        for task in [task for task in shop["tasks"] if task["job"] == model]:
            own = task | {"name": f"{name} {task['name']}", "job": name}
            own["after"] = [f"{name} {other}" for other in task.get("after", ())]
            own["links"] = [link | {"task": f"{name} {link['task']}"} for link in task.get("links", ())]
            shop["tasks"].append(own)
        due = self.now + DAY * self.rng.randint(1, 4)
        shop["jobs"].append({"name": name, "release": self.now, "due": due, "deadline": due + DAY, "weight": 8})

    def export(self):
        """The shop with the reports."""
        tasks = []
        for task in self.shop["tasks"]:
            if (run := self.runs.get(task["name"])) and run["is_reported"]:
                actual = {key: run[key] for key in ("machine", "mode", "start", "end") if run.get(key) is not None}
                if "end" not in run and self.rng.random() < 0.5:
                    actual["remaining"] = run["left"]
                task = task | {"actual": actual}
            tasks.append(task)
        return self.shop | {"tasks": tasks, "now": self.now}


def impossibilities(state, old_plan):
    """What the state assumes that cannot have happened."""
    now, tasks = minute(state, state["now"]), {task["name"]: task for task in state["tasks"]}
    levels, planned = capacities(state, now + 1), {row["task"]: row for row in old_plan["tasks"]}
    runs = {}
    for name, task in tasks.items():
        if actual := task.get("actual"):
            duration, needs = way(task, actual)
            start, end = minute(state, actual["start"]), minute(state, actual.get("end", now))
            is_open = np.zeros(now + 1, bool)
            is_open[start:end] = True
            for owner in filter(None, [actual.get("machine"), *needs]):
                is_open &= levels[owner] > 0
            work = duration - actual.get("remaining", 0)
            runs[name] = actual | {"start": start, "until": end, "needs": needs, "open": is_open, "work": work}
    assumed = {name: run for name, run in runs.items() if run.get("assumed")}
    for name, run in assumed.items():
        if (run.get("machine"), run["start"]) != (planned[name]["machine"], planned[name]["start"]):
            yield f"{name} is not where it was planned"
        if run["until"] > now or run["start"] >= now or not run["open"][run["start"]]:
            yield f"{name} starts when it cannot, or ends after now"
        for source, side, lag in sources(tasks[name]):
            if side not in runs.get(source, ()) or minute(state, runs[source][side]) + lag > run["start"]:
                yield f"{name} starts before {source} lets it"
        neighbours = [(other, own) for other, own in runs.items() if own.get("machine", other) == run.get("machine", 0)]
        for other, own in neighbours:
            if other != name and own["start"] < run["until"] and run["start"] < own["until"]:
                yield f"{name} and {other} share {run['machine']}"
        earlier = [(own["until"], other) for other, own in neighbours if own["until"] <= run["start"] and other != name]
        since, before = max(earlier, default=(0, None))
        if neighbours and levels[run["machine"]][since : run["start"]].sum() < setup(
            state, run["machine"], tasks.get(before), tasks[name]
        ):
            yield f"{name} has no time for its setup"
    for resource in state.get("resources", ()):
        for run in runs.values():
            if not run.get("assumed"):
                levels[resource["name"]] = levels[resource["name"]] - run["open"] * run["needs"].get(
                    resource["name"], 0
                )
    if assumed and not _work_fits(
        list(assumed.values()), {r["name"]: levels[r["name"]] for r in state.get("resources", ())}
    ):
        yield "the assumed work does not fit into the capacity that the reports leave"


def _work_fits(runs, left):
    """A linear program shares out each stretch in which nothing changes."""
    columns = np.array([*(run["open"] for run in runs), *left.values()])
    edges = [0, *(np.flatnonzero((columns[:, 1:] != columns[:, :-1]).any(axis=0)) + 1), columns.shape[1]]
    firsts, lengths = np.array(edges[:-1]), np.diff(edges)
    pairs = [(at, part) for at, run in enumerate(runs) for part in np.flatnonzero(run["open"][firsts])]
    entries = [(at, column, -1) for column, (at, _) in enumerate(pairs)]
    limits = [-run["work"] for run in runs]
    for name, levels in left.items():
        for column, (at, part) in enumerate(pairs):
            if amount := runs[at]["needs"].get(name):
                entries.append((len(limits) + part, column, amount))
        limits += list(np.maximum(levels[firsts], 0) * lengths)
    rows, places, values = zip(*entries, strict=True)
    matrix = coo_array((values, (rows, places)), shape=(len(limits), len(pairs)))
    return linprog(np.zeros(len(pairs)), matrix, limits, bounds=[(0, lengths[part]) for _, part in pairs]).status == 0


def mornings(shop, days, seed, **solving):
    """Each morning's result, and what is impossible in it."""
    floor = Floor(shop, seed)
    result = taktik.solve(floor.shop, **solving)
    for _ in range(days):
        old = result.solution.model_dump(mode="json")
        floor.work_a_day(old)
        floor.take_a_rush_order()
        result = taktik.replan(floor.export(), result, floor.now, relax=True, **solving)
        state = result.instance.model_dump(mode="json", exclude_defaults=True)
        yield result, list(impossibilities(state, old))
        if result.solution is None:
            return
