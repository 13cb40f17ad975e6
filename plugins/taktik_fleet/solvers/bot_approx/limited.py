"""The paper's Problem 3: the packing of least volume that a fleet of a guessed size might hold."""

import taktik
from taktik_fleet.data import Packing, data_of, volume
from taktik_fleet.model import Fleet
from taktik_fleet.solvers.bot_approx.tables import Tables, halves, scale
from taktik_fleet.volume import least_packing


def limited_packing(instance: Fleet, guess: int, run: taktik.Run) -> Packing | None:
    """Its volume is at most guess * periods, its teams at most `guess`, and its scale at most the periods.

    Every roster of that fleet or a smaller one meets these limits, so where there is no packing the bound rises.
    """
    least = least_packing(instance, run.should_stop, largest=guess)
    if least is None or sum(map(volume, least)) > guess * instance.periods:
        packing = None
    elif sum(scale(teams, guess) for teams in least) <= 2 * instance.periods:
        packing = least
    elif (tables := Tables(instance, guess, least)).fit():
        packing = tables.solve(run.should_stop)
    else:
        return _by_integer_program(instance, guess, run)
    if packing is None and not run.should_stop():
        run.raise_bound(guess + 1)
    return packing


def _by_integer_program(instance: Fleet, guess: int, run: taktik.Run) -> Packing | None:
    """The tables grow with the square of the periods, and this program does not grow with them at all."""
    from taktik_engines.mip import Mip

    program = Mip()
    teams = []
    for need in data_of(instance).needs:
        capacity = need.sizes_up_to(guess)
        teams.append({size: program.variable(0, need.most_teams(size), integer=True, cost=size) for size in capacity})
        program.at_least({teams[-1][size]: output for size, output in capacity.items()}, need.demand)
    sizes = {variable: size for own in teams for size, variable in own.items()}
    program.at_most(sizes, guess * instance.periods)
    program.at_most({variable: halves(size, guess) for variable, size in sizes.items()}, 2 * instance.periods)
    outcome = program.solve(run)
    if outcome.status == "infeasible":
        run.raise_bound(guess + 1)
    if (values := outcome.values) is None:
        return None
    return [{size: count for size, variable in own.items() if (count := round(values[variable]))} for own in teams]
