"""Cells that hold a list of phases, beside numbers that look like one."""

import csv
import warnings

import pytest

import taktik
from taktik._cli.app import run
from taktik_buffers.samples import graph


@pytest.fixture
def read(tmp_path):
    def read(duration, produce, separator=",", header="duration", other=1, **hints):
        sheets = {
            "actors": [["name", header], ["A", duration], ["B", other]],
            "channels": [["name", "from", "to", "produce", "consume"], ["ab", "A", "B", produce, 1]],
        }
        for name, rows in sheets.items():
            with (tmp_path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, delimiter=separator).writerows(rows)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = taktik.read(tmp_path, **hints)
        return instance.actors[0].duration, instance.channels[0].produce, " ".join(str(w.message) for w in caught)

    return read


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("3; 5", [3, 5]),
        ("3,5", [3, 5]),
        ("0,1", [0, 1]),
        ("3, 0", [3, 0]),
        ("1,1,4", [1, 1, 4]),
        ("[3,0]", [3, 0]),
        ("[4 5]", [4, 5]),
        ("[4]", [4]),
        ("[64 128]", [64, 128]),
        ("6;2;", [6, 2]),
        ("0; 3 * 32", [0, 32, 32, 32]),
        ("2*7", [7, 7]),
    ],
)
def test_a_list_of_rates(read, cell, value):
    assert read(2, cell) == (2, value, "")


@pytest.mark.parametrize(
    ("duration", "produce", "options", "values", "warning"),
    [
        ("2,5", "3", {"separator": ";"}, (2.5, 3), ""),
        ("2,5", "3; 1; 1", {"separator": ";"}, (2.5, [3, 1, 1]), ""),
        ("2,5", "3; 1", {"separator": ";"}, (2.5, [3, 1]), "'2,5' is read as one number"),
        ("2,5", "3; 1", {"separator": ";", "decimal": "comma"}, (2.5, [3, 1]), ""),
        ("2*1,5", "3", {"separator": ";"}, ([1.5, 1.5], 3), ""),
        ("2*1,5", "3", {}, ([1, 1, 5], 3), ""),
        ("100,200,300", "3", {"separator": ";"}, (100200300, 3), "for a list, write '100; 200; 300'"),
        ("100,200,300", "1,1,4", {"separator": ";"}, ([100, 200, 300], [1, 1, 4]), "are read as lists"),
        ("2", "64 128", {}, (2, 64128), "for a list, write '64; 128'"),
        ("2", "64,128", {"decimal": "point"}, (2, 64128), "for a list, write '64; 128'"),
        ("2,5; 1", "3", {"separator": ";"}, ([2.5, 1], 3), ""),
        ("2,5", "3", {}, (2.5, 3), "'2,5' is read as one number; for a list, write '2; 5'"),
        ("2", "3,0", {"separator": ";"}, (2, 3), "'3,0' is read as one number"),
        ("2", "1,250", {}, (2, 1250), "are read as 1250"),
        ("3,1", "3,5", {}, ([3, 1], [3, 5]), "'3,1' are read as lists, since '3,5' is one"),
        ("3, 1", "1,0", {}, ([3, 1], [1, 0]), "'1,0' are read as lists"),
        ("3,1", "3,5", {"separator": ";", "decimal": "point"}, ([3, 1], [3, 5]), ""),
        ("3,1", "3,5", {"separator": ";", "decimal": "comma"}, (3.1, [3, 5]), ""),
    ],
)
def test_a_comma_is_a_decimal_mark_unless_the_tables_show_otherwise(read, duration, produce, options, values, warning):
    *found, said = read(duration, produce, **options)
    assert tuple(found) == values
    assert warning in said if warning else not said


def test_where_both_readings_are_likely_the_reader_asks(read):
    with pytest.raises(taktik.InputError, match=r"(?s)Is '3,1' a list too.*--decimal point"):
        read("3,1", "3,5", separator=";")


def test_the_entries_of_a_list_have_units_like_any_time(read):
    assert read("2 h; 2*30 min", 1, other="5 min")[0] == [120, 30, 30]
    assert read("1; 2", 1, header="duration (h)", other="5 min")[0] == [60, 120]
    assert read("1:30; 0:20", 1, header="duration (mm:ss)", other="0:05")[0] == [90, 20]


@pytest.mark.parametrize(
    ("duration", "produce", "cause"),
    [
        (1, "999999999*1", "row 2.*'999999999.1', the lists have more than the limit of 5,000,000"),
        (1, "3; x", "row 2.*nor a list such as"),
        (1, "3;; 5", "row 2.*nor a list such as"),
        (1, "1,024, 2,048", "row 2.*nor a list such as"),
        (1, "3; 1.5", "row 2.*whole number"),
        ("1; -2", 1, "row 2.*0 or more"),
        ("[]", 1, "row 2.*list is empty; give the actor 'A'"),
        ("1; 2", "3*1", "row 2.*actor 'A' must be of one length"),
    ],
)
def test_a_bad_list_is_refused_at_its_cell(read, duration, produce, cause):
    with pytest.raises(taktik.InputError, match=cause):
        read(duration, produce)


@pytest.mark.parametrize("name", ["graph.xlsx", "graph"])
def test_lists_survive_a_round_trip(tmp_path, name):
    instance = graph({"A": [1.25, 0.000001, 0, 0, 0, 0], "B": [3]}, ("A", "B", [1, 250, 1, 1, 1, 1], [10**15]))
    (tmp_path / "in.json").write_text(instance.model_dump_json())
    assert run(["convert", str(tmp_path / "in.json"), str(tmp_path / name) + "/" * ("." not in name)]) == 0
    again = taktik.read(tmp_path / name)
    assert (again.actors, again.channels) == (instance.actors, instance.channels)
