"""Spread items over identical machines, so that the largest load is least."""

from taktik_balancing.model import Balancing, Distribution, Item, Placement

__all__ = ["Balancing", "Distribution", "Item", "Placement"]
