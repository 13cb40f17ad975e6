"""What several test files share."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path
from typing import NamedTuple

import taktik

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "docs" / "examples"
WORKSHOP = EXAMPLES / "workshop.csv"
TAKTIK = [sys.executable, "-m", "taktik"]

# Three tasks of 2 on two machines, behind one of 1: the optimum is 5.
SMALL = {
    "problem": "scheduling",
    "machines": ["A", "B"],
    "tasks": [{"name": "first", "durations": 1}, *({"name": n, "durations": 2, "after": ["first"]} for n in "xyz")],
}


def in_line(instance, delay=0):
    """A valid, poor schedule of an instance whose tasks are listed in a feasible order: one after another."""
    rows, now = [], delay
    for task in instance.tasks:
        table = task.durations if isinstance(task.durations, dict) else {instance.machines[0]: task.durations}
        machine, duration = next(iter(table.items()))
        now = max(now, task.release)
        rows.append({"task": task.name, "machine": machine, "start": now, "end": round(now + duration, 6)})
        now = rows[-1]["end"]
    return {"tasks": rows}


def solver(name, solve, method="heuristic", problem="scheduling", **attributes):
    """A solver class from a function of the instance and the run."""
    members = {"name": name, "problem": problem, "method": method, **attributes}
    return type(name, (taktik.Solver,), {"solve": lambda self, instance, options, run: solve(instance, run), **members})


def generated(problem="scheduling", seed=0, **options):
    kind = taktik.registry().problem(problem)
    return kind.generate(kind.generator_options(**options), seed)


def hard_shop():
    """Far from any proof."""
    return generated(kind="shop", tasks=400, machines=20, flexibility=1, longest=99)


def write_json(path, instance):
    data = instance if isinstance(instance, dict) else instance.model_dump(mode="json")
    Path(path).write_text(json.dumps(data))
    return path


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "what the test waits for did not happen"
        time.sleep(0.02)
    return value


class Ended(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class Site:
    def __init__(self, folder):
        self.folder = folder
        self.packages = folder / "site"
        self.packages.mkdir()
        self.environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(self.packages), str(ROOT / "tests")])}

    def add(self, package, entry, source):
        """What pip would leave of a package with one module and one entry point."""
        module = package.replace("-", "_")
        (self.packages / f"{module}.py").write_text(textwrap.dedent(source))
        info = self.packages / f"{module}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[taktik]\n{entry} = {module}\n")

    def add_solver(self, package, name, body):
        """A scheduling solver whose `solve` has this body."""
        head = "import os, time, taktik\nfrom support import in_line, solver\ndef solve(instance, run):\n"
        hook = f"\n@taktik.hookimpl\ndef taktik_solvers():\n    return [solver({name!r}, solve)]\n"
        self.add(package, f"scheduling.{name}", head + textwrap.indent(textwrap.dedent(body), "    ") + hook)

    def pip_install(self, *folders):
        copies = [shutil.copytree(folder, self.folder / "build" / Path(folder).name) for folder in folders]
        offline = ["--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--quiet", "--upgrade"]
        subprocess.run(
            [sys.executable, "-m", "pip", "install", *offline, "--target", self.packages, *copies], check=True
        )

    def start(self, *command, **environment):
        return subprocess.Popen(
            [str(word) for word in command],
            cwd=self.folder,
            env=self.environment | environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def run(self, *command, stdin="", **environment):
        with self.start(*command, **environment) as process:
            try:
                out, err = process.communicate(stdin, timeout=200)
            finally:
                process.kill()
        return Ended(process.returncode, out, err)

    def taktik(self, *arguments, **keywords):
        return self.run(*TAKTIK, *arguments, **keywords)
