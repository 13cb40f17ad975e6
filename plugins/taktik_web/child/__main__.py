"""A child's loop: one job after another."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import taktik
from taktik.children import Parent
from taktik_web.child import files, plants, solving
from taktik_web.refusal import Refusal

_NICENESS = 5


def main() -> None:
    parent = Parent()
    if hasattr(os, "nice"):  # so that the server and the browser answer while all cores are solving
        os.nice(_NICENESS)
    warnings.simplefilter("ignore", taktik.TaktikWarning)
    jobs = files.read, files.take_in, files.template, files.download, files.download_of_upload, solving.validate
    functions: dict[str, Callable[..., Any]] = {job.__name__: job for job in (*jobs, plants.first_state, plants.view)}
    searches = solving.solve, solving.solve_upload, plants.plan, plants.promise, plants.warm_up
    functions |= {search.__name__: partial(search, parent) for search in searches}

    def answer(name: str, arguments: dict[str, Any]) -> Any:
        try:
            return functions[name](**arguments)
        except Exception as error:
            return Refusal.of(error)

    taktik.registry().problems()
    parent.serve(answer)


main()
