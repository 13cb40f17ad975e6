"""Random numbers for kernels. The state is an array, so each worker has its own and a seed repeats."""

import numpy as np
from numpy.typing import NDArray

from taktik_engines.kernels import inlined

__all__ = ["RandomState", "below", "random_state", "uniform"]

RandomState = NDArray[np.uint64]


def random_state(seed: int, worker: int = 0) -> RandomState:
    # Sixteen words, of which one is used, keep two workers' states off one cache line.
    return np.random.SeedSequence([seed, worker]).generate_state(16, np.uint64).astype(np.uint64)


@inlined
def _next(state: RandomState) -> np.uint64:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(bits ^ (bits >> np.uint64(31)))


@inlined
def below(state: RandomState, limit: int) -> int:
    """A whole number from 0 to limit - 1, for a limit under 2^32."""
    return np.int64(((_next(state) >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]


@inlined
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    return float(_next(state) >> np.uint64(11)) / 2.0**53
