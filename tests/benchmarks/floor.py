"""A shop floor that works to a plan as well as it can, and a recount of what `replan` assumes of it.

It knows shops only as JSON in whole minutes, goes through them minute by minute, and shares no code with Taktik.
"""

import copy
import itertools
import random
from collections import Counter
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
    """By machine and resource, for each minute. None is the shop itself."""
    start = datetime.fromisoformat(shop["start"])
    usual = {resource["name"]: resource["capacity"] for resource in shop.get("resources", ())}
    found = {}
    for name in [*shop["machines"], *usual, None]:
        shifts = [shift for shift in shop.get("shifts", ()) if name in shift.get("for", ())]
        shifts = shifts or [shift for shift in shop.get("shifts", ()) if "for" not in shift]
        levels = np.full(length, 0 if shifts else usual.get(name, 1))
        for shift, day in itertools.product(shifts, range(-1, length // DAY + 2)):
            if WEEKDAYS[(start.weekday() + day) % 7] in shift.get("days", WEEKDAYS):
                opens, closes = (60 * int(shift[end][:2]) + int(shift[end][3:5]) for end in ("from", "to"))
                midnight = day * DAY - 60 * start.hour - start.minute
                part = levels[max(0, midnight + opens) : max(0, midnight + closes + DAY * (closes <= opens))]
                part[:] = np.maximum(part, shift.get("capacity", usual[name]) if name in usual else 1)
        for extra in shop.get("overtime", ()):
            if name in extra.get("for", [name]):
                part = levels[minute(shop, extra["from"]) : minute(shop, extra["to"], is_end=True)]
                part[:] = np.maximum(part, extra.get("capacity", usual[name]) if name in usual else 1)
        for closed in shop.get("breaks", ()):
            if name in closed.get("for", [name]):
                part = levels[minute(shop, closed["from"]) : minute(shop, closed["to"], is_end=True)]
                part[:] = np.maximum(part - closed.get("amount", part), 0)
        found[name] = levels
    return found


def way(task, row):
    """The duration and the needs, with the row's staff in place of the skills."""
    if "modes" not in task:
        return task["durations"][row["machine"]], staffed(task.get("needs", {}), row.get("staff", {}))
    mode = task["modes"][row.get("mode", 1) - 1]
    return mode["duration"], staffed(task.get("needs", {}) | mode.get("needs", {}), row.get("staff", {}))


def staffed(needs, staff):
    named = Counter({name: amount for name, amount in needs.items() if name not in staff})
    named.update(member for members in staff.values() for member in members)
    return dict(named)


def sources(task):
    """What its start waits for at least: a task, that one's "start" or "end", and the lag."""
    for link in [{"task": name} for name in task.get("after", ())] + task.get("links", []):
        side = "start" if "transfer" in link else {"FS": "end", "SS": "start"}[link.get("kind", "FS")]
        yield link["task"], side, link.get("min", 0)


def ovens(shop):
    return {name for entry in shop.get("batching", ()) for name in entry["for"]}


def followers(shop):
    """Of the tasks that hold their machine."""
    found = {task["name"]: [] for task in shop["tasks"] if task.get("hold")}
    for task in shop["tasks"]:
        for name, _, _ in sources(task):
            found.get(name, []).append(task["name"])
    return found


def setup(shop, machine, before, task):
    for entry in shop.get("setups", ()):
        row = entry.get("times", {}).get(before.get("family"), {}) if before else entry.get("first", {})
        if machine in entry.get("for", [machine]) and task.get("family") in row:
            return row[task["family"]]
    own = 0 if before and before.get("family", 0) == task.get("family", 1) else task.get("setup", 0)
    return own.get(machine, 0) if isinstance(own, dict) else own


class Floor:
    """Three tasks in ten overrun, and nobody ever reports on a third of them. Stocks are booked from the reports."""

    def __init__(self, shop, seed):
        self.shop, self.rng, self.now = copy.deepcopy(shop), random.Random(seed), 0
        self.runs, self.last, self.set_up = {}, {}, Counter()
        self.skills = {skill["name"]: skill["members"] for skill in shop.get("skills", ())}

    def work_a_day(self, plan):
        """The day's breakdown and absence are not known to its plan."""
        shop, rng, end = self.shop, self.rng, self.now + DAY
        down, machines = (
            self.now + 5 * rng.randrange(190),
            shop["machines"] or [one["name"] for one in shop["resources"]],
        )
        absent = rng.choice([*shop.get("resources", ()), {"name": rng.choice(machines)}])
        shop["breaks"] = [
            *shop.get("breaks", ()),
            {"for": [rng.choice(machines)], "from": down, "to": down + 30 * rng.randint(2, 60)},
            {"for": [absent["name"]], "from": self.now, "to": end} | ({"amount": 1} if "capacity" in absent else {}),
        ]
        self.levels, self.tasks = capacities(shop, end), {task["name"]: task for task in shop["tasks"]}
        self.jobs, self.followers = {job["name"]: job for job in shop.get("jobs", ())}, followers(shop)
        queues = {}
        # A task that the plan wrongly takes for done comes first, since its start lies in the past.
        for row in sorted(plan["tasks"], key=lambda row: row["start"]):
            if row["task"] not in self.runs and min(row["start"], row.get("setup_start", end)) < end:
                queue = queues.setdefault(row["machine"] or row["task"], [])
                shares_a_load = row["machine"] in ovens(shop) and queue and queue[-1][0]["start"] == row["start"]
                queue[-1:] = [[*queue[-1], row]] if shares_a_load else [*queue[-1:], [row]]
        at_work = [run for run in self.runs.values() if "end" not in run]
        for now in range(self.now, end):
            free = {name: level[now] for name, level in self.levels.items()}
            busy = {run["machine"] for run in at_work} - {None}
            working = [run for run in at_work if self._has_pieces(run) and self._takes(run, free)]
            for queue in queues.values():
                if queue and queue[0][0]["machine"] not in busy and (runs := self._started(queue[0], now, free)):
                    queue.pop(0)
                    at_work += runs
                    working += runs
            for run in working:
                run["left"] -= 1
                if run["left"] <= 0:
                    run["end"], self.last[run["machine"]] = now + 1, run
                    at_work.remove(run)
        self.now = end

    def _started(self, rows, now, free):
        """The runs of a load, if it can start now."""
        machine, tasks = rows[0]["machine"], [self.tasks[row["task"]] for row in rows]
        if not self._is_set_up(tasks[0], rows[0], now, free) or rows[0]["start"] > now:
            return []
        if not all(self._is_ready(task, now) for task in tasks) or not self._has_materials(tasks, now):
            return []
        runs = [
            {"machine": machine, "mode": row.get("mode"), "staff": row.get("staff"), "start": now, "task": task}
            | {"needs": {name: amount for name, amount in way(task, row)[1].items() if name not in self.skills}}
            for task, row in zip(tasks, rows, strict=True)
        ]
        if not self._takes(runs[0], free):
            return []
        duration = max(way(task, row)[0] for task, row in zip(tasks, rows, strict=True))
        duration = round(duration * (self.rng.uniform(1.1, 1.6) if self.rng.random() < 0.3 else 1))
        for run in runs:
            run |= {"left": duration, "work": duration, "is_reported": self.rng.random() > 1 / 3}
            self.runs[run["task"]["name"]] = run
        return runs

    def _takes(self, run, free):
        owners = [*filter(None, [run["machine"]]), *[None] * run["task"].get("on_shift", False)]
        if not all(free[name] for name in owners) or any(free[name] < need for name, need in run["needs"].items()):
            return False
        for name, amount in run["needs"].items():
            free[name] -= amount
        return True

    def _is_set_up(self, task, row, now, free):
        """A setup with a crew is worked minute by minute, from when the plan has it."""
        machine, before = row["machine"], self.last.get(row["machine"], {"end": 0, "task": None})
        if not machine:
            return True
        held = [self.runs.get(name, {}) for name in self.followers.get(before["task"] and before["task"]["name"], ())]
        since = max([before["end"], *(run.get(before["task"]["hold"], now + 1) for run in held)])
        needed, key = setup(self.shop, machine, before["task"], task), (task["name"], machine, before["end"])
        if since > now or not task.get("setup_needs"):
            return since <= now and self.levels[machine][since:now].sum() >= needed
        if self.set_up[key] >= needed:
            return True
        staff = {name: self.skills[name][:1] for name in task["setup_needs"] if name in self.skills}
        crew = {
            "machine": machine,
            "task": {},
            "needs": staffed(task["setup_needs"], staff | row.get("setup_staff", {})),
        }
        self.set_up[key] += now >= row.get("setup_start", 0) and self._takes(crew, free)
        return False

    def _is_ready(self, task, now):
        if now < minute(self.shop, self.jobs.get(task.get("job"), {}).get("release", 0)):
            return False
        if any(self.runs.get(name, {}).get(side, now + 1) + lag > now for name, side, lag in sources(task)):
            return False
        for link in task.get("links", ()):
            source = self.runs[link["task"]]
            if "transfer" in link and source["left"] > source["work"] * (1 - self._share(link)):
                return False
            since = source["start" if link.get("kind") == "SS" else "end"] if link.get("on_shift") else now
            if link.get("on_shift") and self.levels[None][since:now].sum() < link.get("min", 0):
                return False
        return True

    def _share(self, link):
        return min(1, link["transfer"] / self.jobs[self.tasks[link["task"]]["job"]]["quantity"])

    def _has_pieces(self, run):
        links = (link for link in run["task"].get("links", ()) if "transfer" in link)
        return all("end" in self.runs[link["task"]] or run["left"] > run["work"] * self._share(link) for link in links)

    def _has_materials(self, tasks, now):
        wanted = sum((Counter(task.get("consumes", {})) for task in tasks), Counter())
        return not wanted or all(self._stocks(self.runs.values(), now)[name] >= wanted[name] for name in wanted)

    def _stocks(self, runs, now):
        stocks = Counter()
        for material in self.shop["materials"]:
            come = (one["amount"] for one in material.get("receipts", ()) if minute(self.shop, one["at"]) <= now)
            stocks[material["name"]] = material.get("stock", 0) + sum(come)
        for run in runs:
            stocks.subtract(run["task"].get("consumes", {}))
            stocks.update(run["task"].get("produces", {}) if "end" in run else {})
        return stocks

    def take_a_rush_order(self):
        """A copy of another, with a firm deadline that may be out of reach. What it consumes is ordered for it."""
        shop, name = self.shop, f"rush {self.now // DAY}"
        if not shop.get("jobs"):
            return
        model = self.rng.choice(shop["jobs"])
        for task in [task for task in shop["tasks"] if task["job"] == model["name"]]:
            own = task | {"name": f"{name} {task['name']}", "job": name}
            own["after"] = [f"{name} {other}" for other in task.get("after", ())]
            own["links"] = [link | {"task": f"{name} {link['task']}"} for link in task.get("links", ())]
            shop["tasks"].append(own)
            for material in (one for one in shop.get("materials", ()) if one["name"] in task.get("consumes", ())):
                receipt = {"at": self.now + DAY, "amount": task["consumes"][material["name"]]}
                material["receipts"] = [*material.get("receipts", ()), receipt]
        due = self.now + DAY * self.rng.randint(1, 4)
        order = {"name": name, "release": self.now, "due": due, "deadline": due + DAY, "weight": 8}
        shop["jobs"].append(order | ({"quantity": model["quantity"]} if "quantity" in model else {}))

    def export(self):
        """The shop with the reports."""
        tasks = []
        for task in self.shop["tasks"]:
            if (run := self.runs.get(task["name"])) and run["is_reported"]:
                fields = ("machine", "mode", "start", "end", "staff")
                actual = {key: run[key] for key in fields if run.get(key) is not None}
                if "end" not in run and self.rng.random() < 0.5:
                    actual["remaining"] = run["left"]
                task = task | {"actual": actual}
            tasks.append(task)
        if "materials" not in self.shop:
            return self.shop | {"tasks": tasks, "now": self.now}
        stocks = self._stocks([run for run in self.runs.values() if run["is_reported"]], self.now)
        materials = [
            {"name": one["name"], "stock": stocks[one["name"]]}
            | {"receipts": [due for due in one.get("receipts", ()) if minute(self.shop, due["at"]) > self.now]}
            for one in self.shop["materials"]
        ]
        return self.shop | {"tasks": tasks, "now": self.now, "materials": materials}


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
            needs = {name: amount for name, amount in needs.items() if name in levels}  # a skill may have nobody
            for owner in [*filter(None, [actual.get("machine"), *needs]), *[None] * task.get("on_shift", False)]:
                is_open &= levels[owner] > 0
            work = duration - actual.get("remaining", 0)
            runs[name] = actual | {"start": start, "until": end, "needs": needs, "open": is_open, "work": work}
    assumed = {name: run for name, run in runs.items() if run.get("assumed")}
    held = followers(state)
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
            is_one_load = run["machine"] in ovens(state) and own["start"] == run["start"]
            if other != name and own["start"] < run["until"] and run["start"] < own["until"] and not is_one_load:
                yield f"{name} and {other} share {run['machine']}"
        earlier = [(own["until"], other) for other, own in neighbours if own["until"] <= run["start"] and other != name]
        since, before = max(earlier, default=(0, None))
        for follower in held.get(before, ()):
            since = max(since, minute(state, runs.get(follower, {}).get(tasks[before]["hold"], now)))
        if since > run["start"]:
            yield f"{name} starts while {before} holds {run['machine']}"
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
