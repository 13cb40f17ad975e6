"""A workbook is read as the person sees it. Those in `workbooks/` hold the same cells; LibreOffice saved two."""

from pathlib import Path

import pytest

import taktik
from taktik._files.workbooks.number_formats import formatter

WORKBOOKS = Path(__file__).parent / "workbooks"
SHOWN = {
    "problem": "scheduling",
    "start": "2027-01-04T06:00",
    "machines": ["saw", "oven"],
    "jobs": [{"name": "A1", "due": "2027-01-05"}, {"name": "B2", "due": "2027-01-04T12:00"}],
    "tasks": [
        {"name": "0010", "job": "A1", "durations": {"saw": 120}},
        {"name": "0020", "job": "A1", "durations": {"oven": 1800}, "after": ["0010"]},
        {"name": "1.10", "job": "B2", "durations": {"saw": 45}},
        {"name": "1.20", "job": "B2", "durations": {"oven": 90}, "after": ["1.10"]},
    ],
}


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_formats_merged_cells_and_hidden_parts(suffix):
    with pytest.warns(taktik.TaktikWarning) as caught:
        assert taktik.read(WORKBOOKS / f"shown.{suffix}") == taktik.read(SHOWN)
    said = "\n".join(str(warning.message) for warning in caught)
    assert "hidden rows, which are read all the same: 5" in said
    assert "hidden columns, which are read like the others: 'Due'" in said
    assert "the hidden sheet 'Last week' is left out" in said


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_an_error_cell_is_no_empty_cell(suffix):
    with pytest.raises(taktik.InputError, match=r"row 3, column C \('lathe'\).*#DIV/0!"):
        taktik.read(WORKBOOKS / f"error.{suffix}")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_file_that_is_cut_short(cli, suffix):
    content = (WORKBOOKS / f"shown.{suffix}").read_bytes()
    Path("cut").write_bytes(content[: len(content) // 2])
    ended = cli("solve", "cut")
    assert ended.status == 2 and "damaged or cut short" in ended.err


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ("0000", 10, "0010"),
        ("0.00", 1.1, "1.10"),
        ("0.0#", 2, "2.0"),
        ("0.0", 0.25, "0.3"),
        ("#,##0.00", -1234567.5, "-1,234,567.50"),
        ('"WO-"000', 7, "WO-007"),
        ("00\\-000", 12345, "12-345"),
        ('0.0 "h";[Red]0', 1.5, "1.5 h"),
        ('General" min"', 2.25, "2.25 min"),
        ("0%", 0.85, "85%"),
    ],
)
def test_number_formats(code, number, shown):
    assert formatter(code)(number) == shown
