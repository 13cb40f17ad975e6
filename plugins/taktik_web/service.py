"""What the routes share."""

import asyncio
from typing import Any

from taktik_scheduling import desk
from taktik_web import limits
from taktik_web.child.plants import Drawn
from taktik_web.pool import Job, Pool
from taktik_web.runs import Runs
from taktik_web.store.database import Database
from taktik_web.store.plants import Plants
from taktik_web.store.uploads import Uploads


class Children:
    """Files have processes of their own, so that they never wait for a solve."""

    def __init__(self, scratch: str) -> None:
        self.solves = Pool(limits.SOLVES_AT_ONCE, limits.MOST_WAITING_SOLVES, "solves", scratch)
        self._files = Pool(limits.FILE_JOBS_AT_ONCE, limits.MOST_WAITING_FILE_JOBS, "readings", scratch)

    async def file_job(self, name: str, /, **arguments: Any) -> Any:
        return await asyncio.shield(self._files.submit(Job(name, arguments, limits.SECONDS_FOR_A_FILE)))

    def prepare(self) -> None:
        self._files.prepare()
        self.solves.prepare()

    async def close(self) -> None:
        await asyncio.gather(self._files.close(), self.solves.close())


class Service:
    def __init__(self, database: Database, scratch: str) -> None:
        self.children, self.runs = Children(scratch), Runs()
        self.plants, self.uploads = Plants(database), Uploads(database)
        self.promises: dict[str, tuple[str, int, desk.Edited, dict[str, Drawn]]] = {}
        """By plant, the last answer: its run, its revision, the edits that it has tried, and its options."""
        self.warmed: set[str] = set()
