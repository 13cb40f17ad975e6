"""What a job's end costs, for every compiled search. These are floats; `Timetables` computes the exact values."""

from taktik_engines.kernels import inlined
from taktik_engines.records import Record, Table
from taktik_scheduling.data import JobRecord, ShopData
from taktik_scheduling.data.timetables import unit_of


class MeasureWeights(Record):
    """Those of one priority, for times in ticks."""

    makespan: float
    tardiness: float
    late_jobs: float
    max_tardiness: float
    flow_time: float
    setup_time: float
    changes: float
    earliness: float
    lead_time: float
    cost: float


def measure_weights(data: ShopData) -> Table[MeasureWeights]:
    """A row for each priority."""
    return MeasureWeights.of_rows(
        tuple(float(weights.get(name, 0) * unit_of(data, name)) for name in MeasureWeights.fields)
        for weights in data.priorities
    )


@inlined
def job_cost(weights: MeasureWeights, job: JobRecord, end: int) -> float:
    """The part of a priority that adds up over the jobs."""
    late = max(0, end - job.due)
    lateness = weights.tardiness * late + weights.late_jobs * (late > 0)
    return job.weight * (lateness + weights.flow_time * (end - job.release))


@inlined
def peak_cost(weights: MeasureWeights, makespan: int, lateness: int) -> float:
    """The part of a priority that the last job and the latest job set."""
    return weights.makespan * makespan + weights.max_tardiness * max(0, lateness)
