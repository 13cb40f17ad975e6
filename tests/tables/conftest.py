import warnings
from pathlib import Path

import pytest

import taktik


@pytest.fixture
def files(cli):
    """Writes each text as a CSV file of its name, in the folder where `cli` runs."""

    def write(**contents):
        for name, content in contents.items():
            Path(f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return [f"{name}.csv" for name in contents]

    return write


@pytest.fixture
def read(files):
    """The shop in these tables, which must raise no doubt. A name with a space is given with an underscore."""

    def shop(flags=None, **contents):
        paths = files(**{name.replace("_", " "): text for name, text in contents.items()})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", taktik.TaktikWarning)
            return taktik.read(paths, **{"strict": True, **(flags or {})})

    return shop
