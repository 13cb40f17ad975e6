"""The shops in the templates that are chosen by name."""

from typing import Any

from taktik.tables import Example

Fields = dict[str, Any]

_WEEK = ["mon", "tue", "wed", "thu", "fri"]
_LATHES, _TANKS = ["lathe 1", "lathe 2"], ["tank 1", "tank 2"]


def _part(name: str, steel: str, bars: int, turning: int, baskets: int) -> list[Fields]:
    cut, turn, harden, grind = (f"{step} {name}" for step in ("cut", "turn", "harden", "grind"))
    set_up = {"setup_needs": {"setter": 1}}
    steps: list[Fields] = [
        {"name": cut, "durations": {"saw": 5 * bars}, "consumes": {f"{steel} bar": bars}},
        {"name": turn, "durations": dict.fromkeys(_LATHES, turning), "after": [cut], "setup": 45, **set_up},
        {"name": harden, "durations": {"furnace": 300}, "after": [turn], "family": steel, "size": baskets}
        | {"pausable": False},
        {"name": grind, "durations": {"grinder": 60}, "after": [harden], "setup": 30, **set_up},
    ]
    return [step | {"job": name} for step in steps]


_FURNACE: Fields = {
    "start": "2027-01-04T06:00",
    "machines": ["saw", *_LATHES, "furnace", "grinder"],
    "resources": [{"name": "setter", "capacity": 1}],
    "batching": [{"for": ["furnace"], "capacity": 6}],
    "materials": [
        {"name": "C45 bar", "stock": 30},
        {"name": "42CrMo4 bar", "stock": 4, "receipts": [{"at": "2027-01-05T08:00", "amount": 20}]},
    ],
    "shifts": [
        {"days": _WEEK, "from": "06:00", "to": "22:00"},
        {"for": ["setter"], "days": _WEEK, "from": "06:00", "to": "14:00"},
        {"for": ["furnace"], "from": "00:00", "to": "24:00"},
    ],
    "jobs": [
        {"name": "axles", "due": "2027-01-05T12:00"},
        {"name": "pins", "due": "2027-01-05T12:00"},
        {"name": "rollers", "due": "2027-01-05T12:00"},
        {"name": "gears", "due": "2027-01-05"},
        {"name": "shafts", "due": "2027-01-06"},
    ],
    "tasks": [
        *_part("axles", "C45", 12, 240, 3),
        *_part("pins", "C45", 6, 150, 1),
        *_part("rollers", "C45", 9, 180, 2),
        *_part("gears", "42CrMo4", 10, 210, 3),
        *_part("shafts", "42CrMo4", 8, 180, 2),
    ],
}


def _batch(name: str, recipe: str, filling: int) -> list[Fields]:
    cook, cool, fill = (f"{step} {name}" for step in ("cook", "cool", "fill"))
    cleaned = {"family": recipe, "setup_needs": {"cleaner": 1}}
    steps: list[Fields] = [
        {"name": cook, "durations": {"kettle": 60}, "hold": "start", **cleaned},
        {"name": cool, "durations": dict.fromkeys(_TANKS, 90), "after": [cook], "hold": "end"},
        {"name": fill, "durations": {"filler": filling}, "links": [{"task": cool, "max": 180}], **cleaned},
    ]
    return [step | {"job": name, "pausable": False} for step in steps]


# What follows an allergen needs a full wash, and anything else a rinse.
_CLEANING = {
    "tomato": {"leek": 20, "satay": 20},
    "leek": {"tomato": 45, "satay": 45},
    "satay": {"tomato": 90, "leek": 90},
}
_FOOD: Fields = {
    "start": "2027-01-04T06:00",
    "machines": ["kettle", *_TANKS, "filler"],
    "resources": [{"name": "cleaner", "capacity": 1}],
    "shifts": [{"days": _WEEK, "from": "06:00", "to": "22:00"}],
    "setups": [{"for": ["kettle", "filler"], "times": _CLEANING}],
    "jobs": [
        {"name": "tomato 1", "due": "2027-01-04T12:00"},
        {"name": "tomato 2", "due": "2027-01-04T18:00"},
        {"name": "leek 1", "due": "2027-01-04T14:00"},
        {"name": "leek 2", "due": "2027-01-04T16:00"},
        {"name": "satay", "due": "2027-01-04T18:00"},
    ],
    "tasks": [
        *_batch("tomato 1", "tomato", 120),
        *_batch("tomato 2", "tomato", 90),
        *_batch("leek 1", "leek", 100),
        *_batch("leek 2", "leek", 80),
        *_batch("satay", "satay", 90),
    ],
}


def _activity(name: str, job: str, hours: int, needs: dict[str, int], *after: str) -> Fields:
    return {"name": name, "job": job, "durations": hours, "needs": needs, "after": list(after)}


_PROJECT: Fields = {
    "start": "2027-01-04T08:00",
    "time_unit": "hours",
    "machines": [],
    "resources": [{"name": name, "capacity": 1} for name in ("Ada", "Ben", "Cleo", "Dev")],
    "skills": [
        {"name": "design", "members": ["Ada", "Ben"]},
        {"name": "fitting", "members": ["Ben", "Cleo", "Dev"]},
        {"name": "wiring", "members": ["Cleo"]},
        {"name": "software", "members": ["Ada", "Dev"]},
    ],
    "shifts": [{"days": _WEEK, "from": "08:00", "to": "16:00"}],
    "breaks": [{"for": ["Cleo"], "from": "2027-01-07", "to": "2027-01-08"}],
    "jobs": [{"name": "conveyor", "due": "2027-01-14"}, {"name": "press guard", "due": "2027-01-12"}],
    "tasks": [
        _activity("draw frame", "conveyor", 16, {"design": 1}),
        _activity("draw circuits", "conveyor", 8, {"design": 1}),
        _activity("build frame", "conveyor", 24, {"fitting": 2}, "draw frame"),
        _activity("wire cabinet", "conveyor", 16, {"wiring": 1}, "draw circuits"),
        _activity("write program", "conveyor", 24, {"software": 1}, "draw circuits"),
        _activity(
            "start up", "conveyor", 16, {"software": 1, "wiring": 1}, "build frame", "wire cabinet", "write program"
        ),
        _activity("draw guard", "press guard", 8, {"design": 1}),
        _activity("fit guard", "press guard", 16, {"fitting": 1}, "draw guard"),
        _activity("wire guard", "press guard", 8, {"wiring": 1}, "fit guard"),
    ],
}

PLANTS = {
    "furnace": Example("A machine shop with a furnace, one setter, and steel on order.", _FURNACE),
    "food": Example("A food line with tanks that stay full until they are emptied, and cleaning.", _FOOD),
    "project": Example("Two projects that share four people with different skills.", _PROJECT),
}
