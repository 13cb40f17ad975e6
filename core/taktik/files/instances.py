"""Instance files, by extension."""

from collections.abc import Sequence
from pathlib import Path

from taktik.errors import InputError
from taktik.files.json_text import record_lines
from taktik.files.saving import require_writable, save
from taktik.model import Instance
from taktik.wording import unknown


def instance_json(instance: Instance) -> str:
    return record_lines({"problem": instance.problem, **instance.model_dump(mode="json", exclude_defaults=True)})


def save_instance(instance: Instance, path: Path, inputs: Sequence[str] = ()) -> None:
    if path.suffix.lower() != ".json":
        raise InputError(unknown("extension", path.suffix, [".json"]), str(path))
    require_writable(path, inputs)
    save(path, instance_json(instance).encode())
