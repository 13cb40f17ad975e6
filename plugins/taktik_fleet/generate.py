"""Random instances, in which each job has a few team sizes that differ in efficiency."""

import random

from pydantic import Field

import taktik
from taktik.fields import too_many
from taktik_fleet.model import LARGEST_TEAM, MOST_JOBS, MOST_PERIODS, Fleet

_OUTPUT_A_ROBOT = 0.5, 1.5


class GeneratorOptions(taktik.Options):
    jobs: int = Field(default=5, ge=0, le=MOST_JOBS)
    periods: int = Field(default=8, ge=1, le=MOST_PERIODS)
    largest_team: int = Field(default=14, ge=1, le=LARGEST_TEAM)
    sizes: int = Field(default=4, ge=1, description="The most team sizes that a job can use.")
    demand: int = Field(default=60, ge=0, le=10**18, description="Demands are uniform from half of this to this.")


def generate(options: GeneratorOptions, seed: int) -> Fleet:
    most = min(options.sizes, options.largest_team)
    for fault in too_many(options.jobs * most, "pairs of a job and a team size"):
        raise taktik.InputError(fault)
    rng = random.Random(seed)

    def capacity() -> dict[int, int]:
        sizes = sorted(rng.sample(range(1, options.largest_team + 1), rng.randint(1, most)))
        return {size: max(1, round(size * rng.uniform(*_OUTPUT_A_ROBOT))) for size in sizes}

    jobs = [
        {"name": f"J{number}", "demand": rng.randint(-(-options.demand // 2), options.demand), "capacity": capacity()}
        for number in range(1, options.jobs + 1)
    ]
    return Fleet.parse({"periods": options.periods, "jobs": jobs})
