"""`taktik check`."""

from pathlib import Path

import typer

from taktik._api.plugins import registry
from taktik._cli import arguments as arg
from taktik._cli.console import Exit, complain, write_json
from taktik._cli.outputs import prepare_outputs, write_outputs
from taktik._cli.source import Source, reads_instance
from taktik._cli.wildcards import only_file
from taktik._errors import InvalidSolutionError
from taktik._files.content import blaming
from taktik._files.results import read_plan, result_json, solution_in
from taktik._solving.review import is_about, reviewed
from taktik.wording import figure


@reads_instance
def check(
    source: Source,
    result_file: arg.ResultFile,
    outputs: arg.Outputs = None,
    as_json: arg.Json = False,
) -> None:
    """Check a stored result against its instance; --output draws it anew."""
    document, result_file = source.document(), only_file(result_file)
    instance, problem = document.instance, registry().problem(document.instance.problem)
    paths = prepare_outputs(outputs, instance, [*source.files, result_file])
    with blaming(result_file):
        stored = read_plan(result_file, problem, instance, source.hints._replace(sheet=None))
        claims = stored if "solution" in stored else {}
        try:
            if stored.get("solution", ...) is None:
                raise InvalidSolutionError("it holds no solution")
            result = reviewed(problem, instance, solution_in(stored, problem.name), claims)
        except InvalidSolutionError as error:
            raise InvalidSolutionError(f"{Path(result_file)} is invalid: {error}") from None
    if as_json:
        write_json(result_json(result))
    else:
        values = [priority.objective for priority in result.priorities] or [result.objective or 0]
        named = zip(problem.priority_names(instance), map(figure, values), strict=True)
        print("valid:", ", then ".join(map(" ".join, named)))
    if claims.get("bound") is not None and not is_about(claims, instance):
        origin = "was found for another instance" if claims.get("instance_digest") else "does not name its instance"
        complain(f"the result {origin}, so its stored status and bound are set aside", "note")
    elif claims.get("status") == "optimal" and not as_json:
        complain("the solution is checked; a stored bound is not proved again", "note")
    if not write_outputs(paths, document, result):
        raise typer.Exit(Exit.BAD_INPUT)
