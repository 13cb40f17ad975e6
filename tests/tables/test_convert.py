"""`convert` holds every field of a shop in tables, and `template` gives a workbook that solves as it is."""

import json
import random
import re
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import taktik
from support import generated
from taktik._api.writing import save_instance
from taktik_scheduling.model import FEATURES
from taktik_scheduling.samples.shops import tiny_shop

PLANNING = sorted((Path(__file__).parent.parent / "scheduling" / "planning").glob("*.json"))
AWKWARD = [
    "",
    "-",
    "none",
    "any",
    "all",
    "0",
    "1",
    "007",
    "start",
    "a, b",
    "x[2]",
    "[4 5]",
    'say "x"',
    "=1+1",
    " a ",
    "3SS+2d",
]
AWKWARD += ["e\u0301", "\xe9", "a\xa0b", "a b", "Total", "task", "h", "1.10", "two\nlines", "a;b", "'", "*", "machine"]
AWKWARD += ["2027-01-04", "04.01.2027", "#N/A", "#REF!", "12:30", "1e5", "50%"]


def whole(instance):
    """The JSON form, with each date and time of day in one spelling."""
    return re.sub(r'"(\d:\d\d)"', r'"0\1"', json.dumps(instance.model_dump(mode="json"), sort_keys=True))


def through(path, instance):
    save_instance(instance, path)
    return taktik.read(path)


def renamed(instance, seed):
    """With awkward names for its tasks, jobs, machines, resources and families."""
    data = instance.model_dump(mode="json", exclude_defaults=True)
    groups = [
        [task.name for task in instance.tasks],
        {task.job for task in instance.tasks} - {None},
        [*instance.machines, *(one.name for one in instance.resources)],
        {task.family for task in instance.tasks} - {None},
    ]
    names = sorted({name for group in groups for name in group})
    new = dict(zip(names, random.Random(seed).sample(AWKWARD, len(names)), strict=True))

    def walk(value):
        if isinstance(value, dict):
            return {new.get(key, key): walk(inner) for key, inner in value.items()}
        return list(map(walk, value)) if isinstance(value, list) else new.get(value, value)

    return taktik.read({**walk(data), "problem": "scheduling"})


@pytest.mark.parametrize("path", PLANNING, ids=lambda path: path.stem)
def test_small_shops_come_back_whole(tmp_path, path):
    shop = taktik.read(path)
    assert whole(through(tmp_path / "shop.xlsx", shop)) == whole(shop)


@pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")
@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("seed", range(3))
def test_mixtures_with_awkward_names_come_back_whole(tmp_path, seed, suffix):
    rng = random.Random(seed)
    for number in range(20):
        shop = renamed(tiny_shop(rng.sample(list(FEATURES), rng.randint(1, 8)), rng), f"{seed} {number}")
        assert json.loads(whole(through(tmp_path / f"{number}{suffix}", shop))) == json.loads(whole(shop))


def test_a_repeated_link_is_written_once(tmp_path):
    tasks = [{"name": "a", "durations": 1}, {"name": "b", "durations": 1, "links": [{"task": "a", "min": 2}] * 2}]
    shop = taktik.read({"problem": "scheduling", "machines": ["A"], "tasks": tasks})
    assert through(tmp_path / "shop.xlsx", shop).tasks[1].links == shop.tasks[1].links[:1]


@pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")
@pytest.mark.parametrize(
    "fields",
    [
        {"rates": 0.7},
        {"rates": {"A": 0.833333, "B": 0}, "time_unit": "days"},
        {"batching": [{"capacity": 4}]},
        {"batching": [{"for": ["B", "A"], "capacity": 4}]},
        {"batching": [{"for": ["B"], "capacity": 4}, {"for": ["A"], "capacity": 4}]},
        {"materials": [{"name": "bar 20", "stock": -2 / 3}, {"name": "bar 25", "receipts": [{"at": -3, "amount": 0}]}]},
        {
            "resources": [{"name": "Smith, Ann", "capacity": 1}, {"name": "Joe", "capacity": 2}],
            "skills": [{"name": "turn, mill", "members": ["Joe", "Smith, Ann"]}, {"name": "x", "members": ["Joe"]}],
        },
        {"setups": [{"costs": {"red": {"red": 5}}, "first_costs": {"red": 0}}]},
    ],
    ids=str,
)
def test_what_no_rule_uses_comes_back_too(tmp_path, fields):
    tasks = [
        {"name": "a", "job": "W1", "durations": 5, "size": 2, "max_duration": 9, "family": "red"},
        {"name": "b", "job": "W1", "modes": [{"duration": 1, "cost": 3}]},
        {"name": "c", "job": "W1", "durations": {"A": 2}},
    ]
    jobs = [{"name": "W1", "quantity": 30}]
    shop = taktik.read({"problem": "scheduling", "machines": ["A", "B"], "tasks": tasks, "jobs": jobs, **fields})
    assert whole(through(tmp_path / "shop.xlsx", shop)) == whole(shop)


def test_what_cannot_be_written_is_named(tmp_path):
    tasks = [{"name": "a", "durations": 1}, {"name": "b", "durations": 1, "after": ["a", "a"]}]
    shop = taktik.read({"problem": "scheduling", "machines": ["A"], "tasks": tasks})
    with pytest.raises(taktik.InputError, match="'after' of 'tasks' would be read back otherwise"):
        save_instance(shop, tmp_path / "shop.xlsx")


def test_a_factory_comes_back_whole(tmp_path):
    shop = generated(kind="factory", tasks=300, machines=14)
    assert whole(through(tmp_path / "shop.xlsx", shop)) == whole(shop)


def test_a_folder_with_other_tables_is_refused(cli):
    Path("shop.csv").mkdir()
    Path("shop.csv/shifts.csv").write_text("from,to\n06:00,07:00\n")
    ended = cli("convert", PLANNING[8], "shop.csv")
    assert ended.status == 2 and "the folder holds 'shifts.csv'" in ended.err


@pytest.mark.parametrize("problem", [problem.name for problem in taktik.registry().problems()])
def test_a_template_has_help_for_each_column_and_solves(cli, problem):
    assert cli("template", problem, "new.xlsx").status == 0
    ended = cli("solve", "new.xlsx", "--json", "--time-limit", 5)
    assert (ended.json["problem"], ended.json["status"]) == (problem, "optimal") and "warning" not in ended.err
    workbook = CalamineWorkbook.from_path("new.xlsx")
    sheets = {
        name: workbook.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in workbook.sheet_names
    }
    explained = {(sheet, column) for sheet, column, text in sheets.pop("help") if text.endswith(".")}
    for name, rows in sheets.items():
        columns = [row[0] for row in rows[1:]] if name == "settings" else rows[0]
        assert {(name, column) for column in ["", *columns]} <= explained


def test_a_template_overwrites_nothing(cli):
    assert cli("template", "new.xlsx").status == 0
    assert taktik.read("new.xlsx").shifts
    assert [cli("template", *words).status for words in (["new.xlsx"], ["new.csv"], ["flet", "a.xlsx"])] == [2, 2, 2]
