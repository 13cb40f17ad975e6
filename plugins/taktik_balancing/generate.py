"""Random instances, with the two distributions of sizes that published benchmarks use."""

import random
from typing import Literal

from pydantic import Field

import taktik
from taktik.fields import LARGEST_AMOUNT, MOST_RECORDS
from taktik_balancing.model import MOST_MACHINES, Balancing


class GeneratorOptions(taktik.Options):
    kind: Literal["uniform", "clustered"] = Field(
        default="uniform",
        description="uniform: sizes over the whole range. clustered: 98% in its top tenth, the rest in its lowest 2%.",
    )
    items: int = Field(default=20, ge=0, le=MOST_RECORDS)
    machines: int = Field(default=4, ge=1, le=MOST_MACHINES)
    smallest: int = Field(default=1, ge=0, description="Sizes range from here to `largest`.")
    largest: int = Field(default=100, ge=0, le=LARGEST_AMOUNT)
    count: int = Field(default=1, ge=1, le=10**18, description="Counts are uniform from 1 to this.")


def generate(options: GeneratorOptions, seed: int) -> Balancing:
    low, high = options.smallest, options.largest
    if low > high:
        raise taktik.InputError("the option 'smallest' is above 'largest'")
    rng = random.Random(seed)

    def size() -> int:
        if options.kind == "uniform":
            return rng.randint(low, high)
        if rng.random() < 0.98:
            return rng.randint(high - (high - low) // 10, high)
        return rng.randint(low, low + (high - low) // 50)

    items = [
        {"name": f"I{number}", "size": size(), "count": rng.randint(1, options.count)}
        for number in range(1, options.items + 1)
    ]
    return Balancing.parse({"machines": options.machines, "items": items})
