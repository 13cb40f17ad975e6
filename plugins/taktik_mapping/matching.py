"""One-to-one mappings as matchings."""

import numpy as np

import taktik
from taktik.wording import quoted
from taktik_mapping.bounds import ROUNDING
from taktik_mapping.data import NONE, data_of
from taktik_mapping.instance import Mapping
from taktik_mapping.placing import offer_mapping


def why_no_matching(instance: Mapping) -> str | None:
    if instance.rule != "one-to-one":
        return f"it needs the rule 'one-to-one', not {quoted(instance.rule)}"
    return "it gives each task one machine, but `split` is set" if instance.split else None


def match_least_work(instance: Mapping, run: taktik.Run) -> None:
    """Find the matching whose largest least work is lowest, by bisection.

    That work is a bound. It is the optimum if no task's failure rate depends on the machine.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    data = data_of(instance)
    limits = np.unique(np.append(data.least_work[data.able], 0))
    low, high, best = 0, len(limits), None
    while low < high and not run.should_stop():
        middle = (low + high) // 2
        machine = maximum_bipartite_matching(csr_array(data.least_work <= limits[middle]), perm_type="column")
        if (machine == NONE).any():
            low = middle + 1
        else:
            high, best = middle, machine
    offer_mapping(instance, run, best)
    run.raise_bound(limits[low] * ROUNDING)
