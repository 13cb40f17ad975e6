import json

import pytest

import taktik
from taktik._files import text

SHOP = {"J1.1": {"M1": 3}, "J1.2": {"M2": 4}, "J2.1": {"M2": 5}, "J2.2": {"M1": 6}}
SAMPLES = {
    "fjsp": (
        "2 2 1.5\n2 2 1 3 2 9 1 2 4\n1 1 2 5.5\n",
        {"J1.1": {"M1": 3, "M2": 9}, "J1.2": {"M2": 4}, "J2.1": {"M2": 5.5}},
    ),
    "fjsp from 0": ("1 2\n2 1 0 3 1 1 4\n", {"J1.1": {"M0": 3}, "J1.2": {"M1": 4}}),
    "jsp": (
        "# two jobs\n2 2\n0 3 1 4\n1 5 0 6\n",
        {"J1.1": {"M0": 3}, "J1.2": {"M1": 4}, "J2.1": {"M1": 5}, "J2.2": {"M0": 6}},
    ),
    "jsp from 1": ("2 2\n1 3 2 4\n2 5 1 6\n", SHOP),
    "taillard": ("2 2\n3 4\n5 6\n1 2\n2 1\n", SHOP),
    "taillard labelled": (
        "Nb of jobs, Nb of Machines, Seeds, Bounds\n2 2 7 8 11 11\nTimes\n3 4\n5 6\nMachines\n1 2\n2 1\n",
        SHOP,
    ),
    "dag": ("3 2 2\n0 2\n1 2\n1 0 3\n1 1 4\n2 0 5 1 6\n", {"T0": {"M0": 3}, "T1": {"M1": 4}, "T2": {"M0": 5, "M1": 6}}),
    "matrix": (
        "3\n2\n3\t4\n5\t6\n7\t8\n",
        {"J1.1": {"M1": 3, "M2": 4}, "J2.1": {"M1": 5, "M2": 6}, "J3.1": {"M1": 7, "M2": 8}},
    ),
    "json": (
        json.dumps(
            {"problem": "scheduling", "machines": ["ä"], "tasks": [{"name": "t", "durations": 1}]},
            indent=1,
            ensure_ascii=False,
        ),
        {"t": 1},
    ),
}


@pytest.fixture
def read(tmp_path):
    def read_text(content, format=None, encoding="utf-8", newline="\n"):
        (tmp_path / "shop.any").write_text(content, encoding, newline=newline)
        return taktik.read(tmp_path / "shop.any", format)

    return read_text


@pytest.mark.parametrize("name", SAMPLES)
def test_layout_is_recognised_in_any_encoding_and_line_end(read, name):
    content, durations = SAMPLES[name]
    instance = read(content)
    assert {task.name: task.durations for task in instance.tasks} == durations
    assert read(content, name.split()[0]) == read(f"\n{content}\n\n") == instance
    for encoding, newline in (("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\n"), ("utf-8", "\r")):
        assert read(content, None, encoding, newline) == instance


def test_precedences_and_jobs(read):
    assert [(task.job, task.after) for task in read(SAMPLES["jsp"][0]).tasks] == [
        ("J1", []),
        ("J1", ["J1.1"]),
        ("J2", []),
        ("J2", ["J2.1"]),
    ]
    assert read(SAMPLES["dag"][0]).tasks[2].after == ["T0", "T1"]


@pytest.mark.parametrize("name", SAMPLES)
def test_truncated_file_gives_the_line(read, name):
    content = SAMPLES[name][0].rstrip()
    for cut in (content.rpartition("\n")[0], content[:-4]):
        with pytest.raises(taktik.InputError, match=r"shop.any: line \d+"):
            read(cut)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("2 2\n0 3 1 -4\n1 5 0 6\n", "line 2: a time must be a finite number"),
        ("2 2\n0 3 1 4\n1 nan 0 6\n", "line 3: a time must be a finite number"),
        ("2 2\n0 3 1 4\n2 5 0 6\n", "line 3: unknown machine 2"),
        ("1 2\n0 3 1 4\n1 5 0 6\n", "line 3: more data follows"),
        ("2 2 1\n1 0\n1 1 1 3\n", "line"),
        ("2 2 1\n0 1\n1 0\n1 0 3\n1 0 3\n", "cycle: 'T0' -> 'T1' -> 'T0'"),
        ("99999999999 3\n0 1 1 1 2 1\n", "above the limit of 5,000,000"),
        ("4000000 99999999 1\n1 1 1 1\n", "above the limit"),
        ("[" * 100_000, "nested deeper"),
        ('{"problem": "scheduling", "tasks": ' + "[" * 200 + "]" * 200 + "}", "nested deeper"),
        ('{"problem": "scheduling", "machines": [], "machines": []}', "'machines' is given twice"),
        ("[1, 2]", "must be a JSON object"),
        ("\x7fELF\x00\x01\x02\x03\x04", "not a text file"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_bad_file(read, content, message):
    with pytest.raises(taktik.InputError, match=message):
        read(content)


def test_file_past_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(text, "LARGEST_FILE", 10)
    with pytest.raises(taktik.InputError, match="larger than the limit"):
        read(SAMPLES["jsp"][0])
