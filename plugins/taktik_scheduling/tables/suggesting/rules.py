"""Detectors for setup work, holds, transfers and parent orders. The cells or another table must bear the header out."""

import difflib
import re
from collections.abc import Iterator

from taktik.sheets import Table
from taktik_scheduling.tables.roles import ROLES
from taktik_scheduling.tables.shape import Shape
from taktik_scheduling.tables.slips import slips_among
from taktik_scheduling.tables.suggesting import evidence
from taktik_scheduling.tables.suggesting.evidence import plant_meant
from taktik_scheduling.tables.suggesting.offers import HEADER, HINT, PROVED, Offer
from taktik_scheduling.tables.suggesting.skills import skills_in
from taktik_scheduling.tables.vocabulary import hold_named, plain_header, plant_vocabulary, tick_named


def setup_work(table: Table, shape: Shape) -> Iterator[Offer]:
    """A column such as `Setup by` may only record who did it."""
    if table is not shape.tasks:
        return
    for field in (field for field in plant_meant(table, "setup_needs") if field.filled):
        known = evidence.listed_names(*shape.columns("resource")) | skills_in(shape)
        is_known = not field.is_numeric and not known.isdisjoint(evidence.listed_names(field))
        if is_known or plain_header(field.header) == ROLES["setup_needs"].header:
            yield Offer(field, "setup_needs", PROVED, "it names what the setup needs")
        elif not field.is_numeric and (shape.columns("setup", "machine_setup") or shape.changeover_names):
            yield Offer(field, "setup_needs", HINT + 3, "it may name those whom the setup needs")
    for field in (field for field in plant_meant(table, "setup_attached") if field.filled):
        are_flags = any(tick_named(text) is not None for text in evidence.sample(field))
        yield Offer(field, "setup_attached", HEADER if are_flags else HINT, "its header says so")


def holds(table: Table, shape: Shape) -> Iterator[Offer]:
    """A yes under `Hold` may also say that an order is stopped, so it is only a doubt."""
    for field in plant_meant(table, "hold", "blocking") if table is shape.tasks else ():
        texts = evidence.sample(field)
        if any(map(hold_named, texts)):
            yield Offer(field, "hold", PROVED, "it says until when a task keeps its machine")
        elif any(map(tick_named, field.names.values())) or slips_among(texts, ("start", "end")):
            yield Offer(field, "hold", HINT + 3, "it may say that a task keeps its machine until the next one starts")


def transfers(table: Table, shape: Shape) -> Iterator[Offer]:
    for field in plant_meant(table, "transfer", "overlap"):
        is_counted = any(re.match(r"-?[0.,]*[1-9]", text) for text in evidence.sample(field))
        if not is_counted or evidence.holds_times(field) or evidence.holds_dates(field):
            continue
        if field in plant_meant(table, "overlap"):
            yield Offer(field, "transfer", HINT + 3, "it may be what moves on first, or what is still to do by then")
        elif shape.columns("quantity"):
            yield Offer(field, "transfer", HEADER, "its header says so")
        else:
            yield Offer(
                field, "transfer", HINT + 3, "it may be the pieces that move on together, which need a quantity"
            )


def parents(table: Table, shape: Shape) -> Iterator[Offer]:
    """In a project's table, a parent is a summary row."""
    jobs = table["job"]
    if jobs is None or (table is shape.tasks and shape.is_project):
        return
    for field in (field for field in plant_meant(table, "parent") if field.filled):
        names, texts = evidence.names_in(jobs), [text.removesuffix(".0") for text in evidence.sample(field)]
        is_named = bool(plant_vocabulary().sense(field.header).words & {"order", "job"})
        if not names.isdisjoint(texts):
            yield Offer(field, "parent", PROVED, "it names other orders")
        elif is_named or difflib.get_close_matches(texts[0], evidence.sample(jobs), n=1, cutoff=0.5):
            yield Offer(
                field, "parent", HINT + 3, "it may name the order that waits for this one, though none is listed"
            )
