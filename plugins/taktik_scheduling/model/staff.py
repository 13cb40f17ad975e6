"""Who does a task, by skill: in JSON an object of lists, and in a table's cell a text."""

import json
from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import BeforeValidator

from taktik.wording import quoted

Staff = Mapping[str, Sequence[str]]
"""A member stands once for each of its units."""


def staff_text(staff: Staff) -> str:
    """Such as `turner: Ida, Joe; welder: Ann`, or JSON where the names would make that ambiguous."""
    text = "; ".join(f"{skill}: {', '.join(members)}" for skill, members in staff.items())
    whole = {skill: list(members) for skill, members in staff.items()}
    return text if not text.startswith("{") and _split(text) == whole else json.dumps(whole, ensure_ascii=False)


def staff_of_text(text: str) -> object:
    try:
        staff = json.loads(text) if text.lstrip().startswith("{") else _split(text)
    except (ValueError, RecursionError):
        staff = None
    if staff is None:
        raise ValueError(
            f"{quoted(text)} must name each skill with its people, such as 'turner: Ida, Joe; welder: Ann'"
        )
    return staff


def _split(text: str) -> dict[str, list[str]] | None:
    parts = [part.partition(":") for part in text.split(";") if part.strip()]
    if not all(colon for _, colon, _ in parts):
        return None
    return {skill.strip(): [name.strip() for name in members.split(",")] for skill, _, members in parts}


StaffOrText = Annotated[
    dict[str, list[str]], BeforeValidator(lambda value: staff_of_text(value) if isinstance(value, str) else value)
]
