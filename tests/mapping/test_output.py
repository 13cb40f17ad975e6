"""The description of a mapping, and the spreadsheet layout."""

from pathlib import Path

import pytest

import taktik
from taktik._api.writing import save_instance
from taktik.fields import by_machine
from taktik_mapping.describe import describe

EXAMPLE = Path(__file__).parents[2] / "docs/examples/mapping-gearbox.json"
HEADER = "task,type,next,machine,time,failure\n"


def test_description_gives_the_inputs_and_the_bottleneck():
    instance = taktik.read(EXAMPLE)
    description = describe(instance, taktik.solve(instance, "flow-mip").solution)
    tables = {table.name: table.rows for table in description.tables}
    # The arm fits the lid (2% lost) and the stage inserts the gear (2%).
    joined = 1 / 0.98 / 0.98
    assert {task: parts for task, parts, _ in tables["inputs"]} == pytest.approx(
        {"seat housing": joined / 0.96 / 0.99, "weld shaft": joined / 0.92}
    )
    assert [row[1] for row in tables["machines"]] == ["place", "place", "glue", "weld"]
    assert dict(description.facts)["bottleneck"] == "'arm'"


def test_table_is_read(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text(HEADER + "T1,glue,T2,A,3,2%\nT1,glue,T2,B,4,0.1\nT2,press,,B,5,\n")
    instance = taktik.read(path)
    assert instance.times == {"glue": {"A": 3, "B": 4}, "press": {"B": 5}}
    assert [(task.next, task.failure) for task in instance.tasks] == [("T2", {"A": 0.02, "B": 0.1}), (None, 0)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("T1,glue,T2,A,3,\nT2,glue,,A,4,\n", "row 3.*'T2' has 4 and 'T1' has 3"),
        ("T1,glue,T2,A,3,\nT1,glue,T2,B,3,\nT2,glue,,A,3,\n", "on 'B', 'T2' has no time"),
        ("T1,glue,,A,3,\nT1,glue,,A,3,\n", "row for 'A' already"),
        ("T1,glue,,A,3,2\n", "row 2.*did you mean 2%"),
    ],
)
def test_bad_rows_are_explained(tmp_path, rows, message):
    path = tmp_path / "line.csv"
    path.write_text(HEADER + rows)
    with pytest.raises(taktik.InputError, match=message):
        taktik.read(path)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_conversion_loses_nothing(tmp_path, suffix):
    def meaning(line):
        times = {kind: by_machine(table, line.machines) for kind, table in line.times.items()}
        rates = [{on: by_machine(t.failure, line.machines).get(on, 0) for on in times[t.type]} for t in line.tasks]
        return line.rule, line.split, line.machines, times, rates, [(t.name, t.type, t.next) for t in line.tasks]

    instance = taktik.read(EXAMPLE)
    instance = instance.model_copy(update={"rule": "general", "split": True, "machines": ["spare", *instance.machines]})
    save_instance(instance, tmp_path / f"line{suffix}")
    assert meaning(taktik.read(tmp_path / f"line{suffix}")) == meaning(instance)
