"""The pictures of a shop's page: what goes with its Gantt chart, the views by order and by person, and the levels."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial

from taktik.exact import millionths
from taktik.views import Bar, Bars, Load, Marker, Overlay, Stretch
from taktik.wording import figure
from taktik_scheduling.check.hours import Hours
from taktik_scheduling.check.placed import Placed
from taktik_scheduling.check.plan import SetupWork
from taktik_scheduling.describe.loads import in_rows
from taktik_scheduling.describe.materials import Wait, levels_overlay
from taktik_scheduling.describe.people import Duty, duties_of, setup_text, staff_cell
from taktik_scheduling.model import features_of, timescale_of
from taktik_scheduling.model.phrases import moment, number
from taktik_scheduling.planning.explaining import Explainer, sentences
from taktik_scheduling.planning.explaining.chain import Order
from taktik_scheduling.planning.explaining.occupancy import Hold
from taktik_scheduling.planning.stretches import Stretches

# So many lanes fit on a printed page.
_RESOURCES_PER_CHART = 10
_MOST_RESOURCES, _MOST_SHADED = 100, 200_000


class Charts:
    def __init__(self, explainer: Explainer) -> None:
        self._plan, self._occupancy, self._orders = explainer.plan, explainer.occupancy, explainer.orders
        self._shop = shop = explainer.plan.shop
        self._has_calendar, self._timescale = shop.has_calendars, timescale_of(shop)

    @cached_property
    def _extent(self) -> tuple[int, int]:
        """It takes in the due dates that follow the last end closely."""
        tasks = self._plan.by_name.values()
        first, last = min(placed.start for placed in tasks), max(placed.end for placed in tasks)
        first = first if first > last - first else min(first, 0)
        dues = [order.due for order in self._orders if order.due and order.due < last + (last - first) // 3]
        last = max([last, *dues])
        return first, last + (last - first) // 200

    def of_machines(self, lanes: Mapping[str, int], lane_count: int) -> Overlay:
        """`lanes` gives each task's."""
        stretches, markers = list(self._closed(self._shop.machines)), []
        for name, placed in self._plan.by_name.items():
            stretches += self._pauses(lanes[name], placed)
            markers += self._pin(lanes[name], placed)
        for _, placed, setup in self._occupancy.turns:
            if work := self._occupancy.setup_work.get(placed):
                stretches += self._setup(lanes[placed.task.name], work)
                continue
            hours = self._occupancy.open(placed.machine)
            for begin, end in hours.between(hours.after(placed.start, -setup), placed.start):
                stretches.append(Stretch(lanes[placed.task.name], number(begin), number(end), "setup"))
        for hold in (hold for holds in self._occupancy.holds.values() for hold in holds):
            stretches.append(self._held(lanes[hold.placed.task.name], hold))
        dues = [marker for order in reversed(self._orders) for marker in self._due(lane_count, order)]
        return self._overlay(stretches, markers + dues)._replace(lanes=(["due dates"] if dues else []))

    def by_order(self) -> Bars:
        orders = self._orders
        bars = [_bar(lane, order, placed) for lane, order in enumerate(orders) for placed in order.tasks]
        bars = in_rows(bars) if "transfer" in features_of(self._shop) else bars
        title = "Orders, the most overdue first" if any(order.lateness for order in orders) else "Orders"
        names, overlay = [order.name for order in orders], partial(self._of_orders, orders, bars)
        return Bars(title, "", names, bars, "ends after the due date", False, self._timescale, overlay)

    def by_person(self) -> list[Bars]:
        duties = dict(list(duties_of(self._plan).items())[:_MOST_RESOURCES])
        own = [(lane, duty) for lane, person in enumerate(duties.values()) for duty in person]
        bars = in_rows([self._duty(lane, duty) for lane, duty in own if not duty.setup])
        stretches = self._closed(list(duties))
        stretches += [pause for bar in bars for pause in self._pauses_in(bar, bar.label)]
        stretches += [stretch for lane, duty in own if duty.setup for stretch in self._setup(lane, duty.setup)]
        overlay = partial(self._overlay, stretches, [])
        return (
            [
                Bars(
                    "Who does what",
                    "",
                    list(duties),
                    bars,
                    "",
                    False,
                    self._timescale,
                    overlay,
                    set(self._groups.values()),
                )
            ]
            if own
            else []
        )

    def materials(self, waits: Sequence[Wait]) -> Iterator[Bars]:
        """In a shop with too many, those that are short come first."""
        short, every = {wait.material for wait in waits}, [material.name for material in self._shop.materials]
        names = every if len(every) <= _MOST_RESOURCES else sorted(every, key=lambda name: name not in short)
        for first in range(0, min(len(names), _MOST_RESOURCES), _RESOURCES_PER_CHART):
            shown = names[first : first + _RESOURCES_PER_CHART]
            levels = levels_overlay(self._occupancy, shown, waits, self._extent[1])
            overlay = self._overlay(list(levels.stretches), list(levels.markers))._replace(loads=levels.loads)
            highest = (max(level for _, level, _ in load.levels) for load in levels.loads)
            lanes = [f"{name} ({figure(most)})" for name, most in zip(shown, highest, strict=True)]
            part = f": {first + 1} to {first + len(shown)} of {len(names):,}" * (len(shown) < len(names))
            title = f"Materials, each with its highest level{part}"
            yield Bars(title, "", lanes, [], "", False, self._timescale, partial(Overlay, *overlay))

    @cached_property
    def _groups(self) -> dict[str, str]:
        """By task, as the Gantt chart colours it."""
        has_jobs = any(task.job is not None for task in self._shop.tasks)
        return {task.name: (task.job or "") if has_jobs else task.name for task in self._shop.tasks}

    def _duty(self, lane: int, duty: Duty) -> Bar:
        placed, name = duty.placed, duty.placed.task.name
        details = "\n".join(filter(None, [placed.machine and f"on {placed.machine}", staff_cell(placed.staff)]))
        return Bar(lane, number(placed.start), number(placed.end), name, self._groups[name], details)

    def _setup(self, lane: int, work: SetupWork) -> list[Stretch]:
        text = f"setup for {work.placed.task.name}\n{work.placed.machine}: {setup_text(self._shop, work)}"
        return [Stretch(lane, number(begin), number(end), "setup", text) for begin, end in work.at_work]

    def _held(self, lane: int, hold: Hold) -> Stretch:
        task, until = hold.placed.task, moment(self._shop, hold.until)
        text = f"{task.name} keeps {hold.placed.machine}\nuntil {hold.follower.task.name} {task.hold}s at {until}"
        return Stretch(lane, number(hold.placed.end), number(hold.until), "held", text, self._groups[task.name])

    def loads(self) -> Iterator[Bars]:
        resources = self._shop.resources[:_MOST_RESOURCES]
        for first in range(0, len(resources), _RESOURCES_PER_CHART):
            shown = resources[first : first + _RESOURCES_PER_CHART]
            levels = [
                self._stock(resource.name, resource.capacity) if resource.consumed else self._use(resource.name)
                for resource in shown
            ]
            names = [
                f"{resource.name} ({figure(max(capacity for *_, capacity in steps))})"
                for resource, steps in zip(shown, levels, strict=True)
            ]
            overlay = self._overlay([], [])._replace(loads=[Load(lane, steps) for lane, steps in enumerate(levels)])
            part = f": {first + 1} to {first + len(shown)} of {len(self._shop.resources):,}"
            title = "Resources, each with its highest capacity" + (
                part if len(shown) < len(self._shop.resources) else ""
            )
            yield Bars(title, "", names, [], "", False, self._timescale, partial(Overlay, *overlay))

    def _use(self, name: str) -> list[tuple[float, float, float]]:
        return [(number(at), number(used), number(capacity)) for at, used, capacity in self._occupancy.levels(name)]

    def _stock(self, name: str, capacity: float) -> list[tuple[float, float, float]]:
        levels, used = [(number(self._extent[0]), 0.0, capacity)], 0
        for placed in sorted(self._plan.by_name.values(), key=lambda placed: placed.start):
            if amount := placed.needs.get(name):
                levels.append((number(placed.start), number(used := used + amount), capacity))
        return [*levels, (number(self._extent[1]), number(used), capacity)]

    def _of_orders(self, orders: Sequence[Order], bars: Sequence[Bar]) -> Overlay:
        tasks = [(lane, placed) for lane, order in enumerate(orders) for placed in order.tasks]
        markers = [marker for lane, order in enumerate(orders) for marker in self._due(lane, order)]
        markers += [marker for pair in tasks for marker in self._pin(*pair)]
        return self._overlay([stretch for bar in bars for stretch in self._pauses_in(bar, bar.details)], markers)

    def _pauses_in(self, bar: Bar, task: str) -> list[Stretch]:
        pauses = self._pauses(bar.lane, self._plan.by_name[task])
        return [pause._replace(row=bar.row, rows=bar.rows) for pause in pauses] if bar.rows > 1 else pauses

    def _overlay(self, stretches: list[Stretch], markers: list[Marker]) -> Overlay:
        now, (first, last) = millionths(self._shop.now or 0), self._extent
        if self._shop.now is not None and first <= now <= last:
            markers = [*markers, Marker(None, number(now), "now", f"now: {moment(self._shop, now)}")]
        return Overlay(stretches, markers, extent=(number(first), number(last)))

    def _closed(self, names: Sequence[str]) -> list[Stretch]:
        """None at all where they would be too fine to see."""
        hours, always, closed = Hours(self._shop, *self._extent), Stretches([self._extent]), list[Stretch]()
        for lane, name in enumerate(names if self._has_calendar else ()):
            shut = always - Stretches(hours.open_together((name,), *self._extent))
            closed += [Stretch(lane, number(begin), number(end), "closed") for begin, end in shut]
            if len(closed) > _MOST_SHADED:
                return []
        return closed

    def _pauses(self, lane: int, placed: Placed) -> list[Stretch]:
        is_unbroken = not self._has_calendar or placed.end - placed.start == millionths(placed.duration)
        if is_unbroken and not placed.task.is_begun:
            return []
        pauses = Stretches([(placed.start, placed.end)]) - Stretches(self._plan.ever_at_work(placed))
        return [Stretch(lane, number(begin), number(end), "pause") for begin, end in pauses]

    def _pin(self, lane: int, placed: Placed) -> list[Marker]:
        pin = None if placed.task.actual else placed.task.pinned
        text = f"{placed.task.name} is {'frozen' if pin and pin.frozen else 'pinned'}"
        return [Marker(lane, number(placed.start), "pin", text, placed.task.job or "")] if pin else []

    def _due(self, lane: int, order: Order) -> list[Marker]:
        """One that lies before the axis stands at its beginning."""
        if order.due is None or order.due > self._extent[1]:
            return []
        at, text = number(max(order.due, self._extent[0])), sentences.verdict(self._shop, order)
        return [Marker(lane, at, "late" if order.lateness else "due", text, order.name)]


def _bar(lane: int, order: Order, placed: Placed) -> Bar:
    is_late = order.due is not None and placed.end > order.due
    name = placed.task.name
    return Bar(lane, number(placed.start), number(placed.end), placed.machine or name, order.name, name, is_late)
