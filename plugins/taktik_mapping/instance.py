"""A whole instance. Only a mapping can show that its numbers fit a float, so this stands above the heuristics."""

from collections.abc import Iterator

import numpy as np

from taktik import Fault
from taktik.fields import in_stages
from taktik.wording import quoted
from taktik_mapping.data import LARGEST, data_of
from taktik_mapping.dedication import shortage
from taktik_mapping.model import ProductionLine
from taktik_mapping.placing import most_reliable_mapping


class Mapping(ProductionLine):
    """Tasks to place on machines so that finished products leave the line as often as possible."""

    def faults(self) -> Iterator[Fault]:
        return in_stages(super().faults(), _overflow_faults(self))


def _overflow_faults(instance: Mapping) -> Iterator[Fault]:
    """Every instance that is accepted has a mapping whose numbers fit a float, for solvers to fall back on."""
    data = data_of(instance)
    if not data.tasks or shortage(instance) or data.inputs(data.worst_kept).max() <= LARGEST:
        return
    inputs = data.inputs(data.kept_on(most_reliable_mapping(instance)))
    if inputs.max() > LARGEST:
        name = data.task_names[int(np.argmax(inputs > LARGEST))]
        yield Fault(
            f"the line loses so much that its input overflows: even on the most reliable machines left to it, the task "
            f"{quoted(name)} must start over {LARGEST:.0e} products for one that is finished. Check the failure rates",
            ("tasks", next(index for index, task in enumerate(instance.tasks) if task.name == name)),
        )
