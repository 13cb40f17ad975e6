"""The fewest robots or workers that meet every demand, when teams are formed anew in each period."""

from taktik_fleet.model import Fleet, Job, Roster, Team

__all__ = ["Fleet", "Job", "Roster", "Team"]
