"""Files that a release wrote must open, whole, in every later one. Never rewrite those in `stored/`; add new ones."""

import json
from pathlib import Path

import pytest

import taktik
from public_names import public_names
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


def test_a_filled_in_template():
    folder = FORMAT_1.parent / "shop-tables"
    assert taktik.read(folder / "template.xlsx") == taktik.read(folder / "template.json")


def test_a_replanned_shop():
    folder = FORMAT_1.parent / "replanned"
    stored = json.loads((folder / "result.json").read_text())
    assert taktik.read_result(stored).model_dump(mode="json", include=set(stored)) == stored
    for result in ("result.json", "result.xlsx"):
        assert taktik.check(folder / "state.json", folder / result) == stored["objective"]


def test_a_shop_with_begun_work_overtime_and_a_lifted_deadline():
    folder = FORMAT_1.parent / "under-way"
    stored = json.loads((folder / "result.json").read_text())
    assert taktik.read_result(stored).model_dump(mode="json", include=set(stored)) == stored and stored["relaxed"]
    assert taktik.read(folder / "state.xlsx") == taktik.read(folder / "state.json")
    for result in ("result.json", "result.xlsx"):
        assert taktik.check(folder / "state.json", folder / result) == stored["objective"]


def test_a_graph_with_phases():
    folder = FORMAT_1.parent / "phases"
    assert taktik.read(folder / "graph.xlsx") == taktik.read(folder / "graph.json")
    assert taktik.read(folder / "graph.xlsx").channels[0].produce == [0, 4, 0]
    stored = json.loads((folder / "result.json").read_text())
    assert taktik.check(folder / "graph.xlsx", folder / "result.json") == stored["objective"]


def test_runs():
    stored = [json.loads(line) for line in (FORMAT_1 / "runs.jsonl").read_text().splitlines()]
    runs = read_runs(str(FORMAT_1 / "runs.jsonl"))
    assert [run.model_dump(mode="json", include=set(stored[0])) for run in runs] == stored != []


def test_a_result_keeps_its_proof_for_its_own_instance(cli):
    """The digest of an instance must not change between releases."""
    stored = FORMAT_1.parent / "with-digest" / "scheduling-result.json"
    ended = cli("check", FORMAT_1 / "scheduling.json", stored, "--json")
    assert ended.json["instance_digest"] == json.loads(stored.read_text())["instance_digest"]
    assert (ended.json["status"], ended.err) == ("optimal", "")


@pytest.mark.parametrize("record", ["names-0.1.json", "names-0.2.json"])
def test_every_released_name_stays(cli, record):
    now = public_names(lambda *words: cli(*words, "--help").out)
    for name, released in json.loads((FORMAT_1.parent / record).read_text()).items():
        assert set(released) <= set(now[name]), name
        in_order = [] if " " in name else [parameter for parameter in released if not parameter.startswith("*")]
        assert now[name][: len(in_order)] == in_order, name


@pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")
def test_a_result_still_matches_tables_whose_spare_columns_are_now_carried():
    folder = FORMAT_1.parent / "labelled-tables"
    shop = taktik.read([folder / "orders.csv", folder / "routings.csv"])
    assert shop.tasks[0].info and len(shop.jobs) == 3
    assert taktik.solve(shop, "dispatch").instance_digest == taktik.read_result(folder / "result.json").instance_digest


@pytest.mark.filterwarnings("ignore::taktik.TaktikWarning")
def test_a_saved_reading():
    folder = FORMAT_1.parent / "reading-1"
    shop = taktik.read(folder / "export.csv", reading=folder / "reading.toml", strict=True)
    assert shop == taktik.read(folder / "shop.json")
