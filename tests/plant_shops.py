"""Small shops with the rules of a plant, for several tests."""

SHOP = {"problem": "scheduling", "machines": ["A", "B"]}
PEOPLE = {
    "resources": [{"name": "Ida", "capacity": 1}, {"name": "Joe", "capacity": 1}],
    "skills": [{"name": "turner", "members": ["Ida", "Joe"]}, {"name": "welder", "members": ["Joe"]}],
}
OVEN = {"batching": [{"for": ["B"], "capacity": 10}]}
BARS = {"materials": [{"name": "bar", "stock": 2, "receipts": [{"at": 9, "amount": 2}]}, {"name": "gear"}]}
ORDER = {"jobs": [{"name": "J", "quantity": 40}]}


def task(name, machine, duration, **fields):
    return {"name": name, "durations": {machine: duration}, **fields}


def row(name, machine, start, end, **fields):
    return {"task": name, "machine": machine, "start": start, "end": end, **fields}


def shop(*tasks, **fields):
    return SHOP | fields | {"tasks": list(tasks)}


def overlapping(first=8, second=4, **link):
    links = [{"task": "x", "transfer": 10, **link}]
    return task("x", "A", first, job="J"), task("y", "B", second, job="J", links=links)


TURN_AND_WELD = shop(task("x", "A", 2, needs={"turner": 1}), task("y", "B", 2, needs={"welder": 1}), **PEOPLE)
ONE_SETTER = shop(*(task(name, on, 5, setup=2, setup_needs={"welder": 1}) for name, on in ("xA", "yB")), **PEOPLE)
ATTACHED = shop(task("x", "A", 3), task("y", "B", 1, after=["x"], setup=2, setup_attached=True))
TANK = shop(task("x", "A", 1, hold="end"), task("y", "B", 4, after=["x"]), task("z", "A", 2, release=1))
SWAP = shop(
    *(task("x1", "A", 2, hold="start"), task("x2", "B", 2, after=["x1"])),
    *(task("y1", "B", 2, hold="start"), task("y2", "A", 2, after=["y1"])),
)
LOAD = shop(task("x", "B", 3, size=6), task("y", "B", 5, size=4), **OVEN)
DELIVERY = shop(*(task(name, on, 1, consumes={"bar": 2}) for name, on in ("xA", "yB")), **BARS)
OVERLAP = shop(*overlapping(), **ORDER)


def changed(base, name, **fields):
    return base | {"tasks": [one | fields if one["name"] == name else one for one in base["tasks"]]}


def food_line(batches, rng):
    """A mixer, two tanks and two lines, with one cleaner. A batch must be packed soon after it has rested."""
    tasks, families = [], ("plain", "herb", "nut")
    for batch in range(batches):
        common = {"job": f"B{batch}", "family": rng.choice(families), "pausable": False}
        cleaned, packing = {"setup_needs": {"cleaner": 1}}, {"line 1": 10 * rng.randint(6, 30), "line 2": 240}
        tasks += [
            common | cleaned | {"name": f"mix {batch}", "durations": {"mixer": 60}, "hold": "start"},
            common | {"name": f"rest {batch}", "durations": {"tank 1": 120, "tank 2": 120}, "hold": "end"},
            common | cleaned | {"name": f"pack {batch}", "durations": packing},
        ]
        tasks[-2]["links"] = [{"task": f"mix {batch}", "max": rng.choice((0, 30))}]
        tasks[-1]["links"] = [{"task": f"rest {batch}", "max": rng.choice((0, 60, 240))}]
    return {
        "problem": "scheduling",
        "start": "2027-01-04T06:00",
        "machines": ["mixer", "tank 1", "tank 2", "line 1", "line 2"],
        "resources": [{"name": "cleaner", "capacity": 1}],
        "shifts": [{"from": "06:00", "to": "22:00"}, {"for": ["cleaner"], "from": "06:00", "to": "14:00"}],
        "setups": [{"times": {one: {other: 40 for other in families if other != one} for one in families}}],
        "jobs": [{"name": f"B{batch}", "due": rng.randrange(300 * batches)} for batch in range(batches)],
        "tasks": tasks,
    }
