"""What comes up while tables are read: faults, questions and warnings."""

import warnings

from taktik._errors import Fault, InputError, TaktikWarning
from taktik._reading import Answer, Question, QuestionError, Reading
from taktik._tables.numbers import CellError

_MOST_FAULTS = 100


class Notes:
    """Faults and questions are gathered, so that the user sees several at a time."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._faults: list[tuple[int, Fault]] = []

    def warn(self, message: str) -> None:
        if message not in self.reading.warnings:
            self.reading.warnings.append(message)

    def pass_on_warnings(self) -> None:
        for message in self.reading.warnings:
            warnings.warn(message, TaktikWarning, stacklevel=2)

    def note(self, sentence: str) -> None:
        if sentence not in self.reading.notes:
            self.reading.notes.append(sentence)

    def ask(self, text: str, *answers: Answer, place: str = "") -> None:
        flags = [answer.flags for answer in answers]
        if all(flags != [answer.flags for answer in asked.answers] for asked in self.reading.questions):
            self.reading.questions.append(Question(text, answers, place))

    def fault(self, cause: str | CellError, place: str, row: int = 0) -> None:
        if isinstance(cause, CellError) and cause.answers:
            self.ask(str(cause), *cause.answers, place=place)
        elif (row, fault := Fault(str(cause), place=place)) not in self._faults:
            self._faults.append((row, fault))
            if len(self._faults) >= _MOST_FAULTS:
                self.stop()

    def stop(self) -> None:
        """Raise what has been gathered, if anything has. Questions come first, since an answer may mend a fault."""
        if self.reading.questions:
            raise QuestionError(self.reading.questions)
        if self._faults:
            raise InputError(fault for _, fault in sorted(self._faults, key=lambda numbered: numbered[0]))
