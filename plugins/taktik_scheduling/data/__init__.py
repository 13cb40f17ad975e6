"""A shop as arrays of whole numbers. `ProblemData` holds a plain one, and `ShopData` one with features."""

from taktik_scheduling.data.calendar import NEVER, Calendar
from taktik_scheduling.data.conversion import shop_data_of
from taktik_scheduling.data.plain import ProblemData, Timetable, data_of
from taktik_scheduling.data.records import NONE, JobRecord, LinkRecord, ModeRecord, TaskRecord
from taktik_scheduling.data.shop import ShopData
from taktik_scheduling.data.timetables import INVALID, ShopTimetable, Timetables

__all__ = [
    "INVALID", "NEVER", "NONE", "Calendar", "JobRecord", "LinkRecord", "ModeRecord", "ProblemData", "ShopData",
    "ShopTimetable", "TaskRecord", "Timetable", "Timetables", "data_of", "shop_data_of",
]  # fmt: skip
