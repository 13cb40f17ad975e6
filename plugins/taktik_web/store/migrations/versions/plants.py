"""Plants, their revisions, and uploads."""

from alembic import op
from sqlalchemy import JSON, Column, ForeignKey, Integer, LargeBinary, Text

revision, down_revision = "1", None


def upgrade() -> None:
    def plant(is_key: bool = True) -> Column[str]:
        return Column("plant", Text, ForeignKey("plants.id", ondelete="CASCADE"), primary_key=is_key)

    op.create_table(
        "plants",
        Column("id", Text, primary_key=True),
        Column("name", Text, nullable=False),
        Column("time_zone", Text),
        Column("made_at", Text, nullable=False),
    )
    op.create_table(
        "revisions",
        plant(),
        Column("number", Integer, primary_key=True),
        Column("made_at", Text, nullable=False),
        Column("kind", Text, nullable=False),
        Column("titles", JSON, nullable=False),
        Column("edits", JSON, nullable=False),
        Column("undo", Integer),
        Column("redo", Integer),
        Column("orders", JSON),
        Column("base", Integer, nullable=False),
        Column("content", LargeBinary, nullable=False),
    )
    op.create_table(
        "files", plant(), Column("digest", Text, primary_key=True), Column("content", LargeBinary, nullable=False)
    )
    op.create_table(
        "views",
        plant(),
        Column("name", Text, primary_key=True),
        Column("key", Text, nullable=False),
        Column("content", LargeBinary, nullable=False),
    )
    op.create_table(
        "uploads",
        Column("id", Text, primary_key=True),
        plant(is_key=False),
        Column("made_at", Text, nullable=False),
        Column("names", JSON, nullable=False),
        Column("answers", JSON, nullable=False),
        Column("reading", JSON, nullable=False),
        Column("result", LargeBinary),
        Column("files", LargeBinary, nullable=False),
    )
