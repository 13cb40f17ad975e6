import os
import subprocess
import sys
import threading

import pytest

from runs import FakeRun
from taktik_engines.slices import search_in_slices

STEPS = """
from taktik_engines.kernels import step

@step
def factor():
    return {}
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


def test_kernel_compiles_once_also_in_a_read_only_package_and_again_when_a_step_changes(tmp_path, pytestconfig):
    (tmp_path / "main.py").write_text(KERNEL)
    (tmp_path / "__pycache__").write_text("")  # blocks the folder beside the code, even for root
    environment = {**os.environ, "XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}
    environment["PYTHONPATH"] = str(pytestconfig.rootpath / "tests")
    environment.pop("NUMBA_CACHE_DIR", None)

    def output(factor):
        (tmp_path / "steps.py").write_text(STEPS.format(factor))
        return subprocess.check_output([sys.executable, "main.py"], cwd=tmp_path, env=environment, text=True).split()

    assert [output(2), output(2), output(3)] == [["20", "True"], ["20", "False"], ["30", "True"]]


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
