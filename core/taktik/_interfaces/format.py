"""The interface of a file format."""

from collections.abc import Mapping
from typing import Any, ClassVar

from taktik._interfaces.result import Result


class Format:
    """A text layout of one problem's instances. It is given decoded text, with `\\n` line ends."""

    name: ClassVar[str]
    problem: ClassVar[str]
    suffix: ClassVar[str | None] = None
    """The extension under which `--output` calls `write`, such as ".xml"."""

    def likelihood(self, text: str) -> int:
        """How well the opening lines fit: 0 not at all, 1 the header does, 2 the first data too.

        It looks no further, so that a damaged file still gets this format's error message.
        """
        return 0

    def read(self, text: str) -> Mapping[str, Any]:
        """The instance in its JSON form. Raise `InputError` with the line of any fault."""
        raise NotImplementedError

    def write(self, instance: Any, result: Result, source: str | None) -> str:
        """The instance with its solution. `source` is the text that was read, if it had this format."""
        raise NotImplementedError
