"""Instances and solutions of the buffers problem."""

import math
import numbers
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field
from pydantic_core import PydanticCustomError

import taktik
from taktik import Fault
from taktik.exact import warn_of_rounding
from taktik.fields import Amount, Count, in_stages, repeated_names, too_many
from taktik.wording import quoted, unknown
from taktik_buffers.phrases import route, shown
from taktik_buffers.rates import MOST_DIGITS, Link, Rates

MOST_ACTORS = 1_000_000
MOST_CHANNELS = 2_000_000
LARGEST_CAPACITY = 10**18
_LARGEST_RATE = 10**15


def _whole(value: object, least: int, message: str) -> int:
    whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or isinstance(value, bool) or not least <= int(value) <= _LARGEST_RATE:  # type: ignore[call-overload]
        raise PydanticCustomError("count", message)
    return int(value)  # type: ignore[call-overload, no-any-return]


def _rate(value: object) -> int:
    return _whole(value, 1, "must be a whole number from 1 to 10^15")


def _tokens(value: object) -> object:
    return value if value == "free" else _whole(value, 0, "must be a whole number from 0 to 10^15, or 'free'")


Rate = Annotated[int, Field(ge=1), BeforeValidator(_rate)]
Tokens = Annotated[int | Literal["free"], BeforeValidator(_tokens)]


class Actor(taktik.Model):
    """A process or workshop that fires as soon as it can, and never overlaps itself."""

    name: str
    duration: Amount = Field(description="The time that one firing takes.")


class Channel(taktik.Model):
    """A buffer between two actors."""

    name: str
    source: str = Field(alias="from")
    target: str = Field(alias="to")
    produce: Rate = Field(description="The tokens that a firing of `from` delivers.")
    consume: Rate = Field(description="The tokens that a firing of `to` takes.")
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
        return in_stages(_size_faults(self), _name_faults(self), _rate_faults(self))


class SizedChannel(taktik.Model):
    channel: str
    capacity: Count
    tokens: Count


class Sizing(taktik.Solution):
    channels: list[SizedChannel]


@taktik.per_instance
def rates_of(instance: Buffers) -> Rates:
    number = {actor.name: index for index, actor in enumerate(instance.actors)}
    links = [Link(number[one.source], number[one.target], one.produce, one.consume) for one in instance.channels]
    return Rates(len(number), links)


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


def _rate_faults(instance: Buffers) -> Iterator[Fault]:
    warn_of_rounding([*(actor.duration for actor in instance.actors), instance.period or 0])
    warn_of_rounding((channel.cost for channel in instance.channels), "cost")
    rates = rates_of(instance)
    if rates.is_too_large:
        yield Fault(f"the rates make an actor fire more than the limit of 10^{MOST_DIGITS} times an iteration")
    elif cycle := rates.disagreement():
        steps, gains = [], []
        for actor, number in cycle:
            channel, forward = instance.channels[number], rates.links[number].source == actor
            label = f"[{quoted(channel.name)} {channel.produce}:{channel.consume}]"
            steps.append(f"{quoted(instance.actors[actor].name)} {f'-{label}->' if forward else f'<-{label}-'}")
            gains.append(Fraction(channel.produce, channel.consume) ** (1 if forward else -1))
        first = quoted(instance.actors[cycle[0][0]].name)
        yield Fault(
            f"the rates are inconsistent on the cycle {route([*steps, first])}: "
            f"round it they multiply to {shown(math.prod(gains))}, not 1",
            ("channels", cycle[0][1]),
        )
