"""Instances and solutions of the buffers problem."""

import math
import numbers
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Annotated, Literal, TypeVar

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

import taktik
from taktik import Fault
from taktik.exact import warn_of_rounding
from taktik.fields import MOST_RECORDS, Amount, Count, OneOrMore, in_stages, repeated_names, too_many
from taktik.wording import quoted, unknown
from taktik_buffers.phrases import route, shown
from taktik_buffers.rates import MOST_DIGITS, Link, Rates
from taktik_buffers.series import series_of
from taktik_buffers.waits import Ends

MOST_ACTORS = 1_000_000
MOST_CHANNELS = 2_000_000
MOST_PHASES = 100_000
LARGEST_CAPACITY = 10**18
_LARGEST_RATE = 10**15

Entry = TypeVar("Entry", bound=float)


def _whole(value: object, message: str) -> int:
    whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or not 0 <= int(value) <= _LARGEST_RATE:  # type: ignore[call-overload]
        raise PydanticCustomError("count", message)
    return int(value)  # type: ignore[call-overload, no-any-return]


def _rate(value: object) -> int:
    return _whole(value, "must be a whole number from 1 to 10^15, or 0 in some phases of a list")


def _tokens(value: object) -> object:
    return value if value == "free" else _whole(value, "must be a whole number from 0 to 10^15, or 'free'")


Rate = Annotated[int, Field(ge=0), BeforeValidator(_rate)]
Tokens = Annotated[int | Literal["free"], BeforeValidator(_tokens)]


class Actor(taktik.Model):
    """A process or workshop that fires as soon as it can, and never overlaps itself."""

    name: str
    duration: OneOrMore[Amount] = Field(description="The time that one firing takes, or a list with one per phase.")


class Channel(taktik.Model):
    """A buffer between two actors."""

    name: str
    source: str = Field(alias="from")
    target: str = Field(alias="to")
    produce: OneOrMore[Rate] = Field(description="The tokens that a firing of `from` delivers, or a list per phase.")
    consume: OneOrMore[Rate] = Field(description="The tokens that a firing of `to` takes, or a list per phase.")
    tokens: Tokens = Field(default=0, description="The initial content, or 'free' for the solver to choose.")
    cost: Amount = Field(default=1, description="The price of one slot.")

    @property
    def is_loop(self) -> bool:
        """A channel from an actor to itself is neither sized nor freed, and costs nothing."""
        return self.source == self.target


class Buffers(taktik.Instance):
    """A dataflow graph whose channels are to be sized at the least cost that keeps its period."""

    problem: Literal["buffers"] = "buffers"
    actors: list[Actor]
    channels: list[Channel]
    period: Amount | None = Field(
        default=None, description="The longest allowed time per iteration; by default the shortest that can be reached."
    )
    free_tokens: bool = Field(default=False, description="Let the solver choose the tokens of every channel.")

    def given_tokens(self, channel: Channel) -> int | None:
        """The channel's initial content, or None where the solver chooses it."""
        return None if channel.tokens == "free" or (self.free_tokens and not channel.is_loop) else channel.tokens

    def faults(self) -> Iterator[Fault]:
        return in_stages(_size_faults(self), _name_faults(self), _phase_faults(self), _rate_faults(self))


class SizedChannel(taktik.Model):
    channel: str
    capacity: Count
    tokens: Count


class Sizing(taktik.Solution):
    channels: list[SizedChannel]


def per_phase(value: Entry | list[Entry]) -> Sequence[Entry]:
    """A duration or rate as a list, of one entry if it holds for every phase."""
    return value if isinstance(value, list) else (value,)


def has_lists(instance: Buffers) -> bool:
    return any(_lists(instance))


@taktik.per_instance
def rates_of(instance: Buffers) -> Rates:
    number = {actor.name: index for index, actor in enumerate(instance.actors)}
    phases = [1] * len(number)
    for actor, entries, _ in _lists(instance):
        phases[number[actor]] = len(entries)
    links = []
    for channel in instance.channels:
        source, target = number[channel.source], number[channel.target]
        ends = Ends(series_of(channel.produce), series_of(channel.consume), phases[source], phases[target])
        links.append(Link(source, target, ends))
    return Rates(phases, links)


def _lists(instance: Buffers) -> Iterator[tuple[str, Sequence[float], tuple[str, int, str]]]:
    """Each list, with the actor whose phases it describes and its path in the instance."""
    for index, actor in enumerate(instance.actors):
        if isinstance(actor.duration, list):
            yield actor.name, actor.duration, ("actors", index, "duration")
    for index, channel in enumerate(instance.channels):
        if isinstance(channel.produce, list):
            yield channel.source, channel.produce, ("channels", index, "produce")
        if isinstance(channel.consume, list):
            yield channel.target, channel.consume, ("channels", index, "consume")


def _size_faults(instance: Buffers) -> Iterator[Fault]:
    yield from too_many(len(instance.actors), "actors", MOST_ACTORS)
    yield from too_many(len(instance.channels), "channels", MOST_CHANNELS)


def _name_faults(instance: Buffers) -> Iterator[Fault]:
    names = [actor.name for actor in instance.actors]
    yield from repeated_names(names, "actors", "actor")
    yield from repeated_names([channel.name for channel in instance.channels], "channels", "channel")
    actors = dict.fromkeys(names)
    for index, channel in enumerate(instance.channels):
        for key, name in (("from", channel.source), ("to", channel.target)):
            if name not in actors:
                yield Fault(unknown("actor", name, actors), ("channels", index, key))
        if channel.is_loop and channel.tokens == "free":
            cause = "a channel from an actor to itself is never freed; give its number of tokens"
            yield Fault(cause, ("channels", index, "tokens"))


def _phase_faults(instance: Buffers) -> Iterator[Fault]:
    first: dict[str, tuple[int, str]] = {}
    for actor, entries, path in _lists(instance):
        section, index, key = path
        where = "its duration" if section == "actors" else f"'{key}' of {quoted(instance.channels[index].name)}"
        if not entries:
            yield Fault(f"the list is empty; give the actor {quoted(actor)} a number, or one per phase", path)
        elif len(entries) > MOST_PHASES:
            cause = f"the actor {quoted(actor)} has {len(entries):,} phases, more than the limit of {MOST_PHASES:,}"
            yield Fault(cause, path)
        elif (known := first.setdefault(actor, (len(entries), where)))[0] != len(entries):
            yield Fault(
                f"the lists of the actor {quoted(actor)} must be of one length, with an entry per phase, "
                f"but {known[1]} has {known[0]:,} and {where} has {len(entries):,}",
                path,
            )
    phases = sum(count for count, _ in first.values())
    for index, channel in enumerate(instance.channels):
        for key, actor, rate in (
            ("produce", channel.source, channel.produce),
            ("consume", channel.target, channel.consume),
        ):
            phases += first[actor][0] if actor in first else 0
            if rate == 0 or (isinstance(rate, list) and rate and not any(rate)):
                cause = f"the actor {quoted(actor)} would never {key} a token; a rate must be from 1 up in some phase"
                yield Fault(cause, ("channels", index, key))
    yield from too_many(phases, "phases, counted at each actor and at each end of a channel,", MOST_RECORDS)


def _rate_faults(instance: Buffers) -> Iterator[Fault]:
    warn_of_rounding([*(time for actor in instance.actors for time in per_phase(actor.duration)), instance.period or 0])
    warn_of_rounding((channel.cost for channel in instance.channels), "cost")
    rates = rates_of(instance)
    if rates.is_too_large:
        yield Fault(f"the rates make an actor fire more than the limit of 10^{MOST_DIGITS} times an iteration")
    elif cycle := rates.disagreement():
        steps, gains = [], []
        for actor, number in cycle:
            (source, _, ends), name = rates.links[number], instance.channels[number].name
            forward, label = source == actor, f"[{quoted(name)} {ends.produced}:{ends.consumed}]"
            steps.append(f"{quoted(instance.actors[actor].name)} {f'-{label}->' if forward else f'<-{label}-'}")
            gains.append(Fraction(ends.produced, ends.consumed) ** (1 if forward else -1))
        summed = ", each summed over its actor's phases," * any(rates.phases[actor] > 1 for actor, _ in cycle)
        first = quoted(instance.actors[cycle[0][0]].name)
        yield Fault(
            f"the rates{summed} are inconsistent on the cycle {route([*steps, first])}: "
            f"round it they multiply to {shown(math.prod(gains))}, not 1",
            ("channels", cycle[0][1]),
        )
