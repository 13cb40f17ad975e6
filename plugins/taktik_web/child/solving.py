"""Solves of any problem: for programs, and for files on the page."""

import warnings
from typing import Any

import taktik
from taktik.children import Parent
from taktik.documents import preview_page, require_solvable, result_file
from taktik_web.child.files import Files, instance_in
from taktik_web.child.progress import Progress


def validate(instance: dict[str, Any], **parameters: Any) -> None:
    require_solvable(taktik.read(instance), **parameters)


def solve(parent: Parent, instance: dict[str, Any], **parameters: Any) -> bytes:
    """A client has no standard error, so doubts about the instance join the result's warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", taktik.TaktikWarning)
        model = taktik.read(instance)
    with Progress(parent) as progress:
        result = taktik.solve(model, **parameters, on_improvement=progress.improved, stop=parent.stop)
    progress.conclude(result)
    doubts = [str(one.message) for one in caught if one.category is taktik.TaktikWarning]
    return result_file(model, result.model_copy(update={"warnings": doubts + result.warnings}), ".json")


def solve_upload(parent: Parent, files: Files, time_limit: float) -> bytes:
    instance, reading = instance_in(files)
    with Progress(parent, lambda result: preview_page(instance, result).encode()) as progress:
        result = taktik.solve(instance, time_limit=time_limit, on_improvement=progress.improved, stop=parent.stop)
    return result_file(instance, result, ".json", reading)
