"""Files that a release wrote must open, whole, in every later one. Never rewrite those in `stored/`; add new ones."""

import json
from pathlib import Path

import pytest

import taktik
from taktik._bench.records import read_runs

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"
PROBLEMS = ["allocation", "balancing", "buffers", "fleet", "mapping", "scheduling"]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_instances_and_results(problem):
    stored = json.loads((FORMAT_1 / f"{problem}-result.json").read_text())
    assert taktik.read_result(stored).model_dump(mode="json", include=set(stored)) == stored
    for instance in (f"{problem}.json", f"{problem}.xlsx"):
        for result in (f"{problem}-result.json", f"{problem}-result.csv"):
            assert taktik.check(FORMAT_1 / instance, FORMAT_1 / result) == pytest.approx(stored["objective"])


def test_runs():
    stored = [json.loads(line) for line in (FORMAT_1 / "runs.jsonl").read_text().splitlines()]
    runs = read_runs(str(FORMAT_1 / "runs.jsonl"))
    assert [run.model_dump(mode="json", include=set(stored[0])) for run in runs] == stored != []
