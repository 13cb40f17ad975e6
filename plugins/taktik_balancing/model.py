"""Instances and solutions of the balancing problem."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

import taktik
from taktik import Fault
from taktik.exact import warn_of_rounding
from taktik.fields import Amount, Count, repeated_names, too_many

MOST_MACHINES = 1_000_000


class Item(taktik.Model):
    """One or more equal pieces. Each goes whole to one machine."""

    name: str
    size: Amount = Field(description="The load that one piece adds to its machine.")
    count: Count = Field(default=1, description="The number of pieces.")


class Balancing(taktik.Instance):
    """Items to spread over identical machines so that the largest load is least."""

    problem: Literal["balancing"] = "balancing"
    machines: Count = Field(description="How many there are; at least 1.")
    items: list[Item]

    def faults(self) -> Iterator[Fault]:
        if not 1 <= self.machines <= MOST_MACHINES:
            yield Fault(f"there must be from 1 to {MOST_MACHINES:,} machines, not {self.machines:,}", ("machines",))
        yield from too_many(len(self.items), "items")
        yield from repeated_names([item.name for item in self.items], "items", "item")
        warn_of_rounding((item.size for item in self.items), "size")


class Placement(taktik.Model):
    item: str
    machine: Count = Field(description="Numbered from 1.")
    count: Count


class Distribution(taktik.Solution):
    placements: list[Placement]
