"""Fleets in spreadsheets: a row for each team size of a job."""

from collections.abc import Mapping, Sequence
from typing import Any

from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik.wording import figure, quoted
from taktik_fleet.model import LARGEST_TEAM, TEAM_SIZE_RULE, Fleet

_EXAMPLE = {
    "periods": 6,
    "jobs": [
        {"name": "pallets", "demand": 30, "capacity": {"4": 4, "6": 7}},
        {"name": "crates", "demand": 26, "capacity": {"2": 3, "3": 5}},
    ],
}


class Jobs(Layout):
    sheets = (
        Sheet(
            "jobs",
            (
                Column(
                    "job",
                    aliases=["job name", "job type", "job id", "name", "product", "load type", "task"],
                    help="The name of the job.",
                    translations=["auftrag", "commande", "pedido", "trabajo"],
                ),
                Column(
                    "demand",
                    "number",
                    may_be_empty=True,
                    aliases=["required", "quantity", "target", "needed"],
                    help="How much of it must be done over all periods.",
                    translations=["bedarf", "demande", "demanda"],
                ),
                Column(
                    "size",
                    "number",
                    may_be_empty=True,
                    aliases=["team size", "team", "robots", "workers", "crew"],
                    help="The number of robots or workers in a team.",
                    translations=["teamgrosse", "taille", "taille equipe", "tamano", "tamano equipo"],
                ),
                Column(
                    "capacity",
                    "number",
                    may_be_empty=True,
                    aliases=["output", "production", "throughput", "rate"],
                    help="What such a team gets done in one period.",
                    translations=["kapazitat", "leistung", "capacite", "capacidad"],
                ),
            ),
            help="A row for each size of team that can do a job.",
        ),
    )
    settings = (Column("periods", "number", help="The number of periods. Teams are formed anew in each."),)
    example = _EXAMPLE

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        jobs: dict[str, dict[str, Any]] = {}
        for row in sheets["jobs"]:
            job = jobs.setdefault(row["job"], {"name": row["job"], "capacity": {}})
            row.merge_into(job, "demand")
            if row.filled("size", "capacity"):
                size = _size(row)
                if size in job["capacity"]:
                    raise row.error("size", f"{quoted(row['job'])} has a row for teams of {size} already")
                job["capacity"][size] = row["capacity"]
        for row in sheets["jobs"]:
            if "demand" not in jobs[row["job"]]:
                raise row.error("demand", f"no row of {quoted(row['job'])} gives its demand")
        return {"jobs": list(jobs.values())}

    def write(self, instance: Fleet) -> Written:
        rows = [
            {"job": job.name, "demand": job.demand, "size": size, "capacity": output}
            for job in instance.jobs
            for size, output in job.capacity.items() or [(None, None)]
        ]
        return Written({"jobs": rows}, {"periods": instance.periods})


def _size(row: Row) -> str:
    for column in ("size", "capacity"):
        if row[column] is None:
            raise row.error(column, "the cell is empty; a size and its capacity go together")
    if not 1 <= row["size"] <= LARGEST_TEAM or row["size"] % 1:
        raise row.error("size", f"{TEAM_SIZE_RULE}, not {figure(row['size'])}")
    return str(int(row["size"]))
