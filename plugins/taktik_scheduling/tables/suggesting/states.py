"""Doubts about columns that are left out, though they may say which rows are done, cancelled or on hold."""

from taktik.sheets import Answer, Book, Field, folded
from taktik_scheduling.tables.roles import IGNORE, INFO
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.questions import shown
from taktik_scheduling.tables.suggesting.reports import report_in
from taktik_scheduling.tables.vocabulary import CELL_WORDS, is_headed, state_named

_MOST_STATES = 10


def holds_states(field: Field) -> bool:
    if field.role or field.told == IGNORE or not field.filled or field.is_dated:
        return False
    if report_in(field) in ("done_quantity", "percent_done"):
        return True
    words, is_few = field.sense.words, len(field.filled) < _MOST_STATES
    if words & {"status", "complete"} or words in ({"percent"}, {"end", "%"}, {"percent", "%"}):
        return True
    is_named = is_headed(field.header, "flags") or is_headed(field.header, "active")
    is_shown = not field.meaning and evidence.holds_text(field) and any(map(_is_done, evidence.sample(field)))
    return is_few and not evidence.holds_times(field) and (is_named or is_shown)


def doubt_states(book: Book, field: Field) -> None:
    """What a person has seen and let pass is kept with a saved reading, so that only a new state is a doubt there."""
    fine = CELL_WORDS["yes" if is_headed(field.header, "active") else "open"]
    states = [text for text in evidence.sample(field) if folded(text) not in fine]
    names = {text: field.header if field.is_numeric else f"{field.header}={text}" for text in states}
    book.settled += names.values()
    is_flag = not is_headed(field.header, "active") and all(folded(text) in CELL_WORDS["yes"] for text in states)
    unseen = [text for text in states if names[text] not in book.hints.accept]
    done = [text for text in unseen if _is_done(text) or is_flag or is_headed(field.header, "active")]
    is_saved = bool(book.hints.reading and field.told)
    if not unseen or (not is_saved and (field.told or (field.is_filtered and not done))):
        return
    answers = (
        [Answer("leave out such rows", tuple(("--where", f"{field.address}!={text}") for text in done))] if done else []
    )
    accepting = tuple(("--accept", name) for name in dict.fromkeys(map(names.__getitem__, unseen)))
    answers.append(Answer("plan them all the same", accepting if is_saved else field.answer(INFO).flags))
    message = f"{shown(field)} is left out, but it may tell what is not to be planned. --where leaves rows out."
    if report_in(field) and "now" not in book.settings:
        message += " With the setting 'now', it is read as progress."
    book.doubt(f"states of {field.address}", message, *answers)


def _is_done(text: str) -> bool:
    return state_named(text) in ("done", "cancelled")
