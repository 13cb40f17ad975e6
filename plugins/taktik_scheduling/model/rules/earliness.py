"""Measures by which a later start can be better: ending before the due date, and the time spent in the shop."""

from taktik_scheduling.model.rules.feature import Feature, Sample


def _add_to_sample(sample: Sample) -> None:
    shop, rng = sample.shop, sample.rng
    for job in shop["jobs"]:
        job["due"] += sample.time(0, 5)
    weighted = {"tardiness": rng.choice((1, 3)), rng.choice(("earliness", "lead_time")): rng.choice((0.5, 1, 2))}
    shop["objective"] = rng.choice((["just-in-time"], [weighted], [weighted], ["earliness", "makespan"], ["lead_time"]))


FEATURE = Feature(fields={}, is_used=lambda shop: False, add_to_sample=_add_to_sample, builds_on=["objectives"])
"""A shop uses it by naming its measures."""
