"""All that `taktik serve` does with a shop. It serves that command alone, and may change in any release."""

from taktik_scheduling.desk.board import board_of
from taktik_scheduling.desk.edits import KINDS, Edited, edited, is_from_the_floor
from taktik_scheduling.desk.finishing import past_orders
from taktik_scheduling.desk.grids import RowChange, edited_in_grid, grid_of
from taktik_scheduling.desk.insights import insights_of
from taktik_scheduling.desk.merging import Merged, defaults_for_export, merged, present
from taktik_scheduling.desk.planning import Planned, Wish, caught_up, plan, promise, require_possible
from taktik_scheduling.desk.standing import standing_of
from taktik_scheduling.desk.starting import ROLES, TEMPLATES, require_shop, template
from taktik_scheduling.desk.state import Record, State, first_state, instance_of

__all__ = [
    "KINDS",
    "ROLES",
    "TEMPLATES",
    "Edited",
    "Merged",
    "Planned",
    "Record",
    "RowChange",
    "State",
    "Wish",
    "board_of",
    "caught_up",
    "defaults_for_export",
    "edited",
    "edited_in_grid",
    "first_state",
    "grid_of",
    "insights_of",
    "instance_of",
    "is_from_the_floor",
    "merged",
    "past_orders",
    "plan",
    "present",
    "promise",
    "require_possible",
    "require_shop",
    "standing_of",
    "template",
]  # fmt: skip
