"""`taktik check`."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

from taktik.cli import arguments as arg
from taktik.cli.console import Exit, complain, write_json
from taktik.cli.outputs import prepare_outputs, write_outputs
from taktik.cli.source import Source, reads_instance
from taktik.errors import InputError, InvalidSolutionError
from taktik.exact import plain
from taktik.files.reading import blaming, read_plan, read_solution
from taktik.files.results import result_json
from taktik.model import Instance
from taktik.registry import registry
from taktik.result import Result
from taktik.solving.ledger import checked
from taktik.solving.outcome import gap
from taktik.wording import figure

_ROUNDING = 1e-9


@reads_instance
def check(
    source: Source,
    result_file: Annotated[str, typer.Argument(metavar="RESULT", help="A result: JSON, or a table, edited or not.")],
    outputs: arg.Outputs = None,
    as_json: arg.Json = False,
) -> None:
    """Check a stored result against its instance; --output draws it anew."""
    document = source.document()
    paths = prepare_outputs(outputs, document.instance, [source.file, result_file])
    with blaming(result_file):
        stored = read_plan(result_file, document.instance, source.hints._replace(sheet=None))
        try:
            result = _verified(document.instance, stored)
        except InvalidSolutionError as error:
            raise InvalidSolutionError(f"{Path(result_file)} is invalid: {error}") from None
    if as_json:
        write_json(result_json(result))
    else:
        print(f"valid: {registry().problem(result.problem).objective_name} {figure(result.objective or 0)}")
    if result.status == "optimal" and not as_json:
        complain("the solution is checked; a stored bound is not proved again", "note")
    if not write_outputs(paths, document, result):
        raise typer.Exit(Exit.BAD_INPUT)


def _verified(instance: Instance, stored: dict[str, Any]) -> Result:
    """The stored result with its figures computed anew. Claims that contradict the solution fail."""
    problem = registry().problem(instance.problem)
    if stored.get("solution", ...) is None:
        raise InvalidSolutionError("it holds no solution")
    solution, value = checked(problem, instance, read_solution(stored, instance))
    claims = stored if "solution" in stored else {}
    objective, bound = plain(value), claims.get("bound")
    for key in ("objective", "bound"):
        if not isinstance(claims.get(key), int | float | None):
            raise InputError(f"'{key}' must be a number")
    slack = abs(objective) * problem.tolerance
    if claims.get("objective") is not None and abs(claims["objective"] - objective) > max(slack, _ROUNDING):
        raise InvalidSolutionError(
            f"it claims the {problem.objective_name} {claims['objective']}, but its solution has {figure(objective)}"
        )
    if bound is not None and bound - objective > slack:
        raise InvalidSolutionError(f"it claims the bound {bound}, above its solution's {figure(objective)}")
    if claims.get("status") == "optimal" and (bound is None or objective - bound > slack):
        raise InvalidSolutionError("it claims to be optimal, but its bound does not meet its objective")
    if not claims.keys() & {"objective", "bound"}:
        quick = problem.lower_bound(instance)
        bound = None if quick is None else min(objective, plain(Fraction(quick)))
    proved = bound is not None and objective - bound <= slack
    figures = {"objective": objective, "bound": bound, "gap": gap(objective, bound), "solution": solution}
    status = "optimal" if proved else "feasible"
    return Result.parse({"problem": problem.name, "solver": "check", **claims, **figures, "status": status})
