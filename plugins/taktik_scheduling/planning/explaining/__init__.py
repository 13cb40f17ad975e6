"""Why each late order is late. It is read off the plan, so it holds for a plan from any solver, or from a planner."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from taktik import InputError
from taktik.views import Explanation
from taktik.wording import unknown
from taktik_scheduling.check.plan import Plan
from taktik_scheduling.model import Schedule, Scheduling
from taktik_scheduling.model.phrases import moment, number
from taktik_scheduling.planning.explaining import sentences
from taktik_scheduling.planning.explaining.alone import Earliest, quick_bounds, solved_alone
from taktik_scheduling.planning.explaining.blame import Blame, blame
from taktik_scheduling.planning.explaining.chain import Order, Phase, chain_of, orders_of
from taktik_scheduling.planning.explaining.occupancy import Occupancy

_MOST_BLAMED, _LEAST_SHARE = 5, 0.005


class Explainer:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.occupancy, self.orders = plan, Occupancy(plan), orders_of(plan)
        self.late = [order for order in self.orders if order.lateness]
        self._alone: dict[str, Earliest] = {}
        self._chains: dict[int, list[Phase]] = {}

    def solve_alone(self, orders: Sequence[Order]) -> None:
        """Without this, an order's earliest end is only a bound."""
        self._alone |= solved_alone(self.plan.shop, [order for order in orders if order.lateness])

    def chain(self, order: Order) -> list[Phase]:
        if id(order) not in self._chains:
            self._chains[id(order)] = chain_of(self.occupancy, order)
        return self._chains[id(order)]

    def earliest(self, order: Order) -> int:
        bound = self._bounds[order.name]
        return max(bound, self._alone[order.name].end) if order.name in self._alone else bound

    def is_exact(self, order: Order) -> bool:
        return order.name in self._alone and self._alone[order.name].is_exact

    @cached_property
    def _bounds(self) -> dict[str, int]:
        return quick_bounds(self.plan.shop, self.late)

    @cached_property
    def causes(self) -> list[Blame]:
        """Only the waits from `now` on count, as they do for the earliest end."""
        now = self.plan.now
        chains = {
            order.name: self.chain(order)
            if order.release >= now
            else chain_of(self.occupancy, order._replace(release=now))
            for order in self.late
        }
        return blame(self.late, chains, {order.name: self.earliest(order) for order in self.late})

    def opening(self, order: Order) -> list[str]:
        shop = self.plan.shop
        alone = order.lateness and sentences.alone(shop, order, self.earliest(order), self.is_exact(order))
        return [sentences.verdict(shop, order), *([alone] if alone else []), sentences.total(shop, order)]

    def steps(self, order: Order) -> list[tuple[str, str]]:
        """When each phase begins, and what happens in it."""
        shop = self.plan.shop
        return [(moment(shop, phase.begin), sentences.phase_text(self.occupancy, phase)) for phase in self.chain(order)]

    def summary(self) -> list[str]:
        if not self.late:
            return []
        named = [cause for cause in self.causes[:_MOST_BLAMED] if cause.share >= _LEAST_SHARE]
        weighted = "weighted " if any(order.weight != 1 for order in self.late) else ""
        lines = [f"What causes the most {weighted}lateness:", *map(sentences.blame_text, named)] if named else []
        if (rest := 1 - sum(cause.share for cause in self.causes)) >= _LEAST_SHARE:
            subject = f"{rest:.0%} of it" if named else "The lateness"
            past = "what has happened already, " if self.plan.now else ""
            lines.append(f"{subject} comes from {past}the orders' own work, the calendar, pins or idle time.")
        return lines

    def data(self, order: Order) -> dict[str, Any]:
        earliest = self.earliest(order) if order.lateness else None
        return {
            "job": order.name,
            "release": number(order.release),
            "due": None if order.due is None else number(order.due),
            "end": number(order.end),
            "lateness": number(order.lateness),
            "earliest_end": None if earliest is None else number(earliest),
            "earliest_end_is_exact": self.is_exact(order),
            "late_even_alone": earliest is not None and earliest > (order.due or 0),
            "parts": [
                {
                    "task": phase.placed.task.name,
                    "phase": phase.kind,
                    "from": number(phase.begin),
                    "to": number(phase.end),
                    "cause": part.cause,
                    "name": part.name,
                    "others": sentences.others_in(self.occupancy, phase, part),
                    "duration": number(part.length),
                    **({"overlapped_by": phase.overlapped_by.task.name} if phase.overlapped_by else {}),
                }
                for phase in self.chain(order)
                for part in phase.parts
            ],
        }


def explain(instance: Scheduling, solution: Schedule, job: str | None) -> Explanation:
    """Without due dates, it is the order that ends last that is explained."""
    explainer = Explainer(Plan(instance, solution))
    orders = explainer.late or [order for order in explainer.orders[:1] if order.due is None]
    if job is not None and not (orders := [order for order in explainer.orders if order.name == job][:1]):
        raise InputError(unknown("job", job, (order.name for order in explainer.orders)))
    explainer.solve_alone(orders)
    texts = [_paragraph(explainer, order) for order in orders]
    data = {
        "start": instance.start,
        "time_unit": instance.time_unit,
        "causes": [cause._asdict() | {"lateness": number(cause.lateness)} for cause in explainer.causes],
        "jobs": [explainer.data(order) | {"text": text} for order, text in zip(orders, texts, strict=True)],
    }
    whole = [[sentences.lead(explainer.plan) or "There are no tasks."], explainer.summary()] if job is None else []
    return Explanation([*filter(None, whole), *texts], data)


def _paragraph(explainer: Explainer, order: Order) -> list[str]:
    steps = explainer.steps(order)
    width = max((len(when) for when, _ in steps), default=0)
    return [*explainer.opening(order), *(f"{when:{width}}  {text}" for when, text in steps)]
