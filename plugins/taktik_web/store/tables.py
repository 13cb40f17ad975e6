"""The tables. A change to them, or to what their documents hold, needs a migration."""

from sqlalchemy import JSON, Column, ForeignKey, Integer, LargeBinary, MetaData, Table, Text

metadata = MetaData()


def _of_a_plant(is_key: bool = True) -> Column[str]:
    return Column("plant", Text, ForeignKey("plants.id", ondelete="CASCADE"), primary_key=is_key)


plants = Table(
    "plants",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("time_zone", Text),
    Column("made_at", Text, nullable=False),
)
revisions = Table(
    "revisions",
    metadata,
    _of_a_plant(),
    Column("number", Integer, primary_key=True),
    Column("made_at", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("titles", JSON, nullable=False),
    Column("edits", JSON, nullable=False),
    Column("undo", Integer, comment="The revision that an undo would take back."),
    Column("redo", Integer, comment="The undo that a redo would take back."),
    Column("orders", JSON(none_as_null=True), comment="Those that it has moved to the history."),
    Column("base", Integer, nullable=False, comment="The last revision whose content is the whole document."),
    Column("content", LargeBinary, nullable=False, comment="That, or how it differs from the one before."),
)
files = Table(
    "files",
    metadata,
    _of_a_plant(),
    Column("digest", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)
views = Table(
    "views",
    metadata,
    _of_a_plant(),
    Column("name", Text, primary_key=True),
    Column("key", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
    comment="What was last drawn of each plant's plan. It can always be drawn again.",
)
uploads = Table(
    "uploads",
    metadata,
    Column("id", Text, primary_key=True),
    _of_a_plant(is_key=False),
    Column("made_at", Text, nullable=False),
    Column("names", JSON, nullable=False),
    Column("answers", JSON, nullable=False),
    Column("reading", JSON, nullable=False),
    Column("result", LargeBinary),
    Column("files", LargeBinary, nullable=False),
)
