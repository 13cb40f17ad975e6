"""`taktik info`."""

import json
from typing import Annotated, Any

import typer
from rich.console import Console

from taktik._api.plugins import known_features, registry
from taktik._cli.console import console
from taktik._interfaces.model import Options
from taktik._interfaces.problem import Problem
from taktik._interfaces.solver import Solver, full_name, guarantee, summary
from taktik._report.printable import printable
from taktik._report.terminal import show_rows


def info(name: Annotated[str, typer.Argument(metavar="NAME", help="A solver or a problem.")]) -> None:
    """Show a solver's method, guarantee, source and options, or a problem's generator."""
    output = console()
    if "." not in name and name in [problem.name for problem in registry().problems()]:
        _show_problem(output, registry().problem(name))
        return
    same = [] if "." in name or name == "auto" else [solver for solver in registry().solvers() if solver.name == name]
    for number, solver in enumerate(same or [registry().solver(name)]):
        if number:
            output.print()
        _show_solver(output, solver)


def _show_solver(output: Console, solver: type[Solver]) -> None:
    output.print(printable(full_name(solver)), style="bold")
    for paragraph in (solver.__doc__ or "").strip().split("\n\n"):
        output.print(printable(" ".join(paragraph.split())))
    auto = registry().solver("auto", solver.problem)
    facts = {
        "method": solver.method,
        "guarantee": guarantee(solver, solver.ratio),
        "features": ", ".join(known_features(solver)) or "none" * bool(known_features(auto)),
        "source": solver.citation,
        "in the paper": solver.label,
        "package": f"{registry().package_of(solver)} ({solver.__module__})",
    }
    output.print()
    show_rows(output, None, [(key, value) for key, value in facts.items() if value])
    _show_options(output, solver.Options, "option")


def _show_problem(output: Console, problem: Problem[Any, Any]) -> None:
    output.print(printable(f"{problem.name}: {summary(type(problem))}"), style="bold")
    formats = ["json", *(["csv", "xlsx"] if problem.layouts() else [])]
    facts = [
        ("objective", problem.objective_name),
        ("solvers", ", ".join(solver.name for solver in registry().solvers(problem.name))),
        ("formats", ", ".join(formats + [layout.name for layout in registry().formats(problem.name)])),
        ("features", ", ".join(known_features(registry().solver("auto", problem.name)))),
    ]
    output.print()
    show_rows(output, None, [fact for fact in facts if fact[1]])
    _show_options(output, problem.generator_options, "generator option")


def _show_options(output: Console, options: type[Options], title: str) -> None:
    output.print()
    rows = []
    for name, schema in options.model_json_schema().get("properties", {}).items():
        default = json.dumps(schema["default"]).strip('"') if "default" in schema else ""
        kinds = [kind for kind in schema.get("anyOf", [schema]) if kind.get("type") != "null"]
        values = "|".join(str(word) for kind in kinds for word in kind.get("enum", [kind.get("type", "value")]))
        rows.append((name, values, "none" if default == "null" else default, schema.get("description", "")))
    if rows:
        show_rows(output, (title, "values", "default", "meaning"), rows)
    else:
        output.print(f"No {title}s.")
