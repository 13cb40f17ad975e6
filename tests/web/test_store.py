"""The desk's store: kills, a full disk, and the stores of other releases."""

import contextlib
import json
import shutil
import sqlite3
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from hypothesis import given, settings
from hypothesis import strategies as st

import taktik
from kills import survive
from serving import serving
from support import ROOT, SMALL
from taktik_scheduling import desk
from taktik_web import limits, revising
from taktik_web.refusal import Refusal
from taktik_web.store import tables
from taktik_web.store.database import Database
from taktik_web.store.deltas import delta_of, patched
from taktik_web.store.plants import Plants

STORED = ROOT / "tests" / "stored" / "desk-1"
_KEYS = st.sampled_from(["name", "task", "is", "of", "x"])
_VALUES = st.recursive(
    st.sampled_from([None, 0, 1, 2.5, "", "a", "b"]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(_KEYS, inner, max_size=3),
    max_leaves=12,
)


@given(_VALUES, _VALUES)
@settings(max_examples=300)
def test_a_delta_leads_from_any_document_to_any_other(old, new):
    assert patched({"x": old}, json.loads(json.dumps(delta_of({"x": old}, {"x": new})))) == {"x": new}


def test_the_migrations_make_the_tables_that_the_code_uses(tmp_path):
    with contextlib.closing(Database(tmp_path)) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_every_revision_is_read_back_as_it_was_written(tmp_path):
    with contextlib.closing(Database(tmp_path)) as database:
        with Plants(database).creating("plant", None) as plant:
            revising.start(plant, desk.first_state(taktik.read(SMALL)), "Start")
            written = [plant.document]
            for number in range(60):
                edit = {"kind": "add_task", "task": f"task {number}", "durations": number}
                revising.edit(plant, lambda state, edit=edit: desk.edited(state, [edit]))
                written.append(plant.document)
        with Plants(database).reading(plant.id) as plant:
            assert [plant.document_at(number) for number in range(1, 62)] == written
            assert 1 < len({row.base for row in plant.rows(0)}) < 30


def test_a_plant_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_PLANTS", 0)
    with contextlib.closing(Database(tmp_path)) as database, pytest.raises(Refusal, match="limit of 0 plants"):
        Plants(database).creating("plant", None).__enter__()


@pytest.mark.slow
def test_kills_lose_no_edit_that_was_answered(tmp_path):
    assert survive(tmp_path, SMALL, kills=3, longest_life=1)[0] > 0


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the size of a running process's files")
@pytest.mark.slow
def test_a_full_disk_gives_a_clear_error_and_loses_nothing(tmp_path):
    import resource

    edit = {"kind": "add_break", "from": 1, "to": 2}
    with serving(tmp_path) as server:
        server.edit(plant := server.new_plant(SMALL), edit)
        before, usual = server.must("GET", plant), resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (1, usual[1]))
        status, answer = server.call("POST", f"{plant}/edits", {"revision": 2, "edits": [edit]})
        assert status == 507 and "the disk is full" in answer["error"]
        assert "the disk is full" in server.plan(plant)["error"] and server.must("GET", plant) == before
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
        assert server.edit(plant, edit) == 3
    with serving(tmp_path) as server:
        assert len(server.must("GET", plant)["instance"]["breaks"]) == 2


@pytest.mark.parametrize(
    ("change", "words"),
    [("UPDATE alembic_version SET version_num = '999'", "newer Taktik"), ("DROP TABLE alembic_version", "another")],
)
def test_a_store_that_is_not_ours_is_refused_untouched(cli, tmp_path, change, words):
    Database(tmp_path / "data").close()
    with contextlib.closing(sqlite3.connect(tmp_path / "data" / "desk.sqlite")) as store, store:
        store.execute(change)
    before = {path: path.read_bytes() for path in (tmp_path / "data").iterdir()}
    ended = cli("serve", "--data", "data", "--port", 0, "--no-browser")
    assert ended.status == 2 and words in ended.err and "desk.sqlite" in ended.err
    assert {path: path.read_bytes() for path in (tmp_path / "data").iterdir()} == before


def test_the_store_of_version_1_opens_whole(tmp_path):
    shutil.copy(STORED / "desk.sqlite", tmp_path)
    with serving(tmp_path) as server:
        for path, expected in json.loads((STORED / "answers.json").read_text("utf-8")).items():
            found = server.must("GET", path)
            assert (found if isinstance(expected, list) else {field: found[field] for field in expected}) == expected
        (plant,) = (f"/api/plants/{one['id']}" for one in server.must("GET", "/api/plants") if one["name"] == "week")
        assert server.open("GET", f"{plant.replace('/api', '/page')}/files/rows.csv").status == 200
        for step in ("undo", "redo"):
            server.must("POST", f"{plant}/{step}", {"revision": server.revision(plant)})
        assert server.plan(plant, time_limit=1)["result"]["solution"]
