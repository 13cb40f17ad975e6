"""What the cells of a column look like. The first rows stand for all."""

import math
import re
import statistics
from collections.abc import Callable, Sequence
from datetime import time, timedelta
from itertools import islice, pairwise

from taktik.sheets import Field, Table, folded, groups_of, rough_number, split_names
from taktik_scheduling.tables.cells import compact_date, middle_estimate
from taktik_scheduling.tables.vocabulary import CELL_WORDS, HEADER_WORDS, plain_header, plant_meaning

SAMPLE = 500
TIME_MEANINGS = {"duration", "lot_time", "unit_time", "rate", "likely", "machine_time"}
_UNIT_AFTER_NUMBER = re.compile(r"\d\s*([^\W\deE]|:)")
_MACHINE_NAME = re.compile("|".join([r"^(m|mc|wc|r|s|p)[ _-]?\d{1,3}$", *map(re.escape, CELL_WORDS["machines"])]))


def meant(table: Table, *meanings: str) -> list[Field]:
    """The free columns of these meanings, of which the user has said nothing."""
    return [field for field in table.meaning(*meanings) if not field.told]


def untold(table: Table) -> list[Field]:
    return [field for field in table.free if not field.told]


def plant_meant(table: Table, *meanings: str) -> list[Field]:
    """The free columns with these meanings for the rules of a plant, in that order."""
    return [field for meaning in meanings for field in table.free if plant_meaning(field) == meaning]


def holds_work(table: Table) -> bool:
    """Whether it has times, machines or predecessors. The lines of a purchase order are numbers, and no machines."""
    return bool(table.meaning(*TIME_MEANINGS, "after")) or any(map(holds_text, table.meaning("machine", "centre")))


def names_in(*fields: Field) -> set[str]:
    return {name for field in fields for name in field.names.values()}


def listed_names(*fields: Field) -> set[str]:
    """Of lists such as `welder[2], hoist`."""
    texts = (re.sub(r"\[[\d.,% ]*\]", "", text) for text in names_in(*fields))
    return {name for text in texts for name in split_names(text, ())}


def sample(field: Field) -> list[str]:
    """Of its distinct texts."""
    return list(islice(field.names.values(), SAMPLE))


def numbers_in(field: Field) -> list[float]:
    return [number for number in map(rough_number, field.cells[:SAMPLE]) if number is not None]


def holds_dates(field: Field) -> bool:
    texts = [text for text in sample(field) if text.strip("0")] if field.is_numeric else []
    return field.is_dated or (bool(texts) and all(map(compact_date, texts)))


def holds_numbers(field: Field) -> bool:
    """Or lengths of time, or three estimates of one."""
    return field.is_numeric or any(map(middle_estimate, sample(field)[:20]))


def holds_text(field: Field) -> bool:
    return bool(field.filled) and not field.is_numeric and not field.is_dated


def has_units(field: Field) -> bool:
    """Whether most of its cells are such as 20 min or 1:30."""
    cells = islice(field.names.items(), 50)
    typed = [isinstance(cell, time | timedelta) or bool(_UNIT_AFTER_NUMBER.search(text)) for cell, text in cells]
    return field.is_numeric and 2 * sum(typed) > len(typed)


def holds_times(field: Field) -> bool:
    return field.is_numeric and bool(field.unit or {"time", "duration"} & field.sense.words or has_units(field))


def numbers_periods(field: Field) -> bool:
    """Whether its header is just Week or Day, whose numbers are more often the calendar's than a length."""
    return not field.sense.words and plain_header(field.header) in HEADER_WORDS["periods"]


def is_size(field: Field, table: Table) -> bool:
    """Whether it is a length that stands beside a width, or that is measured like one."""
    has_width = any("width" in other.sense.words for other in table.fields)
    is_measured = bool(re.search(r"\b(mm|cm|ft)\b", folded(field.header)))
    return "length" in field.sense.words and not field.told and (has_width or is_measured)


def look_of(field: Field) -> str:
    if holds_dates(field):
        return "dates"
    if holds_numbers(field):
        are_names = holds_codes(field) or numbers_rows(field) or field.sense.words & {"id", "number"}
        return "times" if holds_times(field) else "codes" if are_names else "numbers"
    texts = sample(field)
    if 3 * sum(bool(re.fullmatch(r"[^,;]{1,25}([,;][^,;]{1,25})+", text)) for text in texts) > len(texts):
        return "lists"
    return "unique" if is_unique(field) else "text"


def unexplained_numbers(table: Table) -> list[Field]:
    """The free columns of numbers that may be times, for all that their headers and cells say."""
    unknown = [field for field in untold(table) if not field.meaning and field.is_numeric and len(field.filled) > 1]
    return [field for field in unknown if look_of(field) in ("numbers", "times") and not counts_up(field)]


def holds_codes(field: Field) -> bool:
    """Numbers that name things: long ones of one length, or ones with leading zeros."""
    texts = sample(field)
    if not texts or not all(map(str.isdigit, texts)):
        return False
    is_round = all(text.endswith("0") for text in texts)
    return any(len(text) > 1 and text[0] == "0" for text in texts) or (
        len(set(map(len, texts))) == 1 and len(texts[0]) > 3 and not is_round and len({text[0] for text in texts}) < 3
    )


def counts_up(field: Field) -> bool:
    """Whether its numbers are 1, 2, 3 and so on, or the like, each perhaps several times."""
    numbers = sorted(set(numbers_in(field)))
    return len(numbers) > 1 and all(later - earlier == 1 for earlier, later in pairwise(numbers))


def numbers_rows(field: Field) -> bool:
    numbers = numbers_in(field)
    return counts_up(field) and len(numbers) > 2 and numbers == sorted(set(numbers))


def is_unique(field: Field) -> bool:
    return len(field.filled) == len(field.cells)


def share_filled(field: Field) -> float:
    texts = list(map(field.names.get, field.cells[:SAMPLE]))
    return 1 - texts.count(None) / max(len(texts), 1)


def is_machine_name(text: str) -> bool:
    return bool(_MACHINE_NAME.search(folded(text)))


def mostly_in(field: Field, names: set[str]) -> bool:
    lists = [parts for text in sample(field) if text != "0" and (parts := split_names(text, names))]
    return 2 * sum(map(names.issuperset, lists)) > len(lists)


def is_key_of(key: Field, columns: list[Field]) -> bool:
    """Whether it lists, once each, most of what one of these columns names."""
    is_name = is_unique(key) and (holds_text(key) or holds_codes(key))
    return is_name and any(mostly_in(column, set(key.names.values())) for column in columns)


def numbers_steps(field: Field, jobs: Sequence[str | None]) -> bool:
    """Whether its numbers count each job's rows up from one start, as 1, 2, 3 or 10, 20, 30 do."""
    numbers = [rough_number(cell) for cell in field.cells[:SAMPLE]]
    if None in numbers:
        return False
    runs = [sorted({numbers[at] or 0 for at in rows}) for rows in groups_of(jobs[:SAMPLE]).values()]
    runs = [run for run in runs if len(run) > 1]
    if not runs or 2 * sum(map(len, runs)) < min(len(numbers), len(set(jobs[:SAMPLE])) * 2):
        return False
    gaps = [later - earlier for run in runs for earlier, later in pairwise(run)]
    is_even = 3 * max(map(gaps.count, set(gaps))) >= 2 * len(gaps)
    starts = {run[0] for run in runs}
    return starts <= {0, 1, 5, 10, 100} and (is_even or len(starts) == 1 < len(runs))


def is_derived(field: Field, others: list[Field]) -> bool:
    """Whether it is the sum, the mean, the least or the most of the others in each row."""
    rows = zip(*([rough_number(cell) for cell in column.cells[:100]] for column in (field, *others)), strict=True)
    pairs = [(own or 0, [number for number in rest if number is not None] or [0]) for own, *rest in rows]
    summaries: list[Callable[[list[float]], float]] = [sum, min, max, statistics.fmean]
    holds = (all(math.isclose(own, of(row), rel_tol=0.02) for own, row in pairs) for of in summaries)
    return len(others) > 1 and any(holds)
