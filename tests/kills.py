"""Kills a server at random moments while it takes edits and plans, and holds its store to what it has answered."""

import http.client
import itertools
import random
import threading
import time
from collections import Counter

import taktik
from serving import Desk
from support import wait_for


def survive(data, instance, kills, longest_life, after_a_plan=False):
    """Each call adds two breaks that tell its number. Returns how many calls and plans were answered."""
    rng, numbers, answered, counts = random.Random(0), itertools.count(1), set(), Counter()
    machines = instance["machines"][:2]

    def edit(server):
        for number in numbers:
            breaks = [
                {"for": [machine], "from": 10**7 + 2 * number, "to": 10**7 + 2 * number + 1} for machine in machines
            ]
            server.edit(plant, *({"kind": "add_break", **row} for row in breaks))
            answered.add(breaks[0]["from"])
            time.sleep(0.02)

    def plan(server):
        while True:
            run = server.plan(plant, time_limit=0.3)
            assert run["state"] == "finished", run
            counts["plans"] += 1

    def until_killed(work, server):
        try:
            work(server)
        except (OSError, http.client.HTTPException, ValueError, StopIteration, RuntimeError):
            return
        except AssertionError as error:
            faults.append(error)

    with Desk(data) as desk:
        plant, faults = desk.server.new_plant(instance), []
        for _ in range(kills):
            clients = [threading.Thread(target=until_killed, args=(work, desk.server)) for work in (edit, plan)]
            for client in clients:
                client.start()
            known = counts["plans"]
            if after_a_plan:  # a new server takes seconds to come to its first
                wait_for(lambda known=known: counts["plans"] > known or faults)
            time.sleep(rng.uniform(0, longest_life))
            desk.server.process.kill()
            for client in clients:
                client.join()
            desk.restart()
            stored = desk.server.must("GET", plant)
            found = Counter(row["from"] for row in stored["instance"].get("breaks", ()))
            own = {moment: count for moment, count in found.items() if not isinstance(moment, str) and moment > 10**7}
            assert not faults and answered <= own.keys() and set(own.values()) <= {2}
            assert stored["revision"] >= 1 + len(own) + counts["plans"]
            if stored["is_planned"]:
                taktik.check(stored["instance"], stored["result"])
        return len(answered), counts["plans"]
