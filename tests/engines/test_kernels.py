import os
import subprocess
import sys
import threading
from typing import NamedTuple

import numba
import numpy as np
import pytest

from runs import FakeRun
from taktik_engines.flat import flat
from taktik_engines.slices import search_in_slices

STEPS = """
import constants
from constants import NAMED
from taktik_engines.kernels import step

@step
def factor():
    return {} + NAMED + constants.DOTTED
"""
KERNEL = """
from runs import FakeRun
from steps import factor
from taktik_engines.kernels import compiling_for, kernel
from taktik_engines.randomness import below, random_state, uniform

@kernel
def scaled(state, value):
    return factor() * value + below(state, 1) + int(uniform(state))

run = FakeRun()
with compiling_for(run):
    print(scaled(random_state(0), 10), run.compiles > 0)
"""


@pytest.fixture
def output(tmp_path, pytestconfig):
    """Run the kernel in a new process; it prints its result and whether it compiled."""
    (tmp_path / "main.py").write_text(KERNEL)
    (tmp_path / "__pycache__").write_text("")  # blocks the folder beside the code, even for root
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}
    environment["PYTHONPATH"] = str(pytestconfig.rootpath / "tests")
    environment.pop("NUMBA_CACHE_DIR", None)

    def run(factor="2", constants="NAMED = 0; DOTTED = 0", prelude=""):
        for name, text in (("steps.py", STEPS.format(factor)), ("constants.py", constants)):
            if not (tmp_path / name).exists() or (tmp_path / name).read_text() != text:
                (tmp_path / name).write_text(text)
        command = [sys.executable, "-c", f"{prelude}\nimport main"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return run


@pytest.mark.slow
def test_kernel_compiles_once_also_in_a_read_only_package_and_again_when_what_it_uses_changes(output):
    assert [output(), output(), output("3")] == ["20 True", "20 False", "30 True"]
    assert output("3", "NAMED = 1; DOTTED = 0") == "40 True"
    assert output("3", "NAMED = 1; DOTTED = 1") == "50 True"
    other_option = "from taktik_engines import kernels; kernels._OPTIONS['fastmath'] = True"
    assert output("3", "NAMED = 1; DOTTED = 1", other_option) == "50 True"


def test_damaged_cache_is_replaced(output, tmp_path):
    output()
    for suffix, kept in (("nbi", 0), ("nbi", 0.5), ("nbc", 0.5)):
        (path,) = (tmp_path / "cache").rglob(f"*.{suffix}")
        path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
        assert output() == "20 True"
    assert output() == "20 False"


def test_each_worker_gets_a_thread_and_the_cap():
    done, threads = [0, 0, 0], set()

    def new_worker(index):
        threads.add(threading.current_thread())

        def advance(count):
            done[index] += count
            return count

        return advance

    search_in_slices(FakeRun(workers=3), new_worker, iterations=1000)
    assert (done, len(threads)) == ([1000] * 3, 3)


def test_error_on_another_worker_ends_the_search():
    def new_worker(index):
        return lambda count: count // (1 - index)

    with pytest.raises(ZeroDivisionError):
        search_in_slices(FakeRun(workers=2), new_worker)


def test_a_flat_bundle_reads_and_writes_like_arrays():
    records = np.dtype((np.record, [("whole", np.int64), ("real", np.float64)]))

    @flat
    class Bundle(NamedTuple):
        rows: np.ndarray
        marks: np.ndarray
        table: np.ndarray

    def work(bundle):
        for at in range(1, len(bundle.rows)):
            bundle.rows[at] = bundle.rows[at - 1]
            bundle.rows[at].whole += bundle.table[-1, at]
            bundle.marks[at] = bundle.rows[at].whole > 5
        return bundle.rows[len(bundle.rows) - 1].real

    bundle = Bundle(np.array([(1, 0.5), (0, 0), (0, 0)], records), np.zeros(3, bool), np.arange(6).reshape(2, 3))
    assert numba.njit(work)(bundle) == 0.5
    assert (bundle.rows["whole"].tolist(), bundle.marks.tolist()) == ([1, 5, 10], [False, False, True])
