"""For plugins' commands: the arguments and the output of the built-in ones."""

from taktik._cli.arguments import Json, TimeLimit, Workers
from taktik._cli.console import Exit, complain, console, reserved_stdout, write_json
from taktik._cli.source import Source, reads_instance
from taktik._files.json_text import record_lines
from taktik._report.terminal import show_rows, show_table

__all__ = [
    "Exit",
    "Json",
    "Source",
    "TimeLimit",
    "Workers",
    "complain",
    "console",
    "reads_instance",
    "record_lines",
    "reserved_stdout",
    "show_rows",
    "show_table",
    "write_json",
]
