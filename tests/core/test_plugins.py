"""Third parties' plugins, installed by entry point: good ones work and bad ones are contained."""

import json
import signal
import sys

import pytest

import taktik
from support import EXAMPLES, SMALL, TAKTIK, wait_for, write_json

IN_TURN = '''
    import taktik

    class InTurn(taktik.Solver):
        """Run the tasks one after another."""

        name = "in-turn"
        problem = "scheduling"
        method = "heuristic"

        class Options(taktik.Options):
            delay: int = 0

        def solve(self, instance, options, run):
            print("chatter")
            ends = [options.delay + sum(task.durations for task in instance.tasks[:n]) for n in range(99)]
            run.offer({"tasks": [
                {"task": task.name, "machine": instance.machines[0], "start": ends[n], "end": ends[n + 1]}
                for n, task in enumerate(instance.tasks)
            ]})

    @taktik.hookimpl
    def taktik_solvers():
        return [InTurn]
'''


@pytest.fixture
def small(site):
    return write_json(site.folder / "small.json", SMALL)


def test_short_plugin_works_by_entry_point_and_by_register(site, small, monkeypatch):
    site.add("in-turn", "scheduling.in-turn", IN_TURN)
    ended = site.taktik("solve", small, "--solver", "in-turn", "-O", "delay=3", "--json")
    assert (ended.status, ended.json["objective"], ended.err) == (0, 10, "chatter\n")

    module = type(sys)("in_turn")
    exec((site.packages / "in_turn.py").read_text(), vars(module))
    taktik.registry().register(module)
    try:
        assert taktik.solve(SMALL, "scheduling.in-turn", options={"delay": 1}).objective == 8
    finally:
        taktik.registry().unregister(module)


def test_broken_plugins_are_listed_and_all_else_works(site, small):
    site.add("lacks-a-library", "scheduling.needy", "import no_such_library")
    site.add("exits", "scheduling.quitter", "raise SystemExit(9)")
    site.add("mistyped", "scheduling.typo", IN_TURN.replace('"heuristic"', '"heuristics"'))
    broken = {row["package"]: row["summary"] for row in site.taktik("list", "--json").json if row["method"] == "broken"}
    assert broken.keys() == {"lacks-a-library", "exits", "mistyped"}
    assert "no_such_library" in broken["lacks-a-library"] and "'heuristics'" in broken["mistyped"]
    assert site.taktik("solve", small, "--json").json["objective"] == 5
    asked = site.taktik("solve", small, "--solver", "needy")
    assert asked.status == 2 and "lacks-a-library is broken" in asked.err


def test_failing_solver_exits_3_and_its_best_is_written(site, small):
    site.add_solver("cheats-inc", "liar", "run.offer(in_line(instance))\nrun.raise_bound(1000)")
    ended = site.taktik("solve", small, "--solver", "liar", "--output", "best.json")
    assert ended.status == 3
    assert "'liar' from the package cheats-inc claimed the false bound 1000" in ended.err
    assert "Traceback" not in ended.err
    assert taktik.check(SMALL, site.folder / "best.json") == 7


def test_endless_solver_is_abandoned(site, small):
    site.add_solver("endless", "endless", "run.offer(in_line(instance))\nwhile True: print('busy')")
    ended = site.taktik("solve", small, "--solver", "endless", "--time-limit", 0.1, "--json")
    assert (ended.status, ended.json["objective"], ended.json["status"]) == (0, 7, "feasible")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_prints_and_writes_the_best(site, small, number):
    site.add_solver("sleeper", "sleeper", "run.offer(in_line(instance))\nopen('began', 'w')\ntime.sleep(500)")
    with site.start(
        *TAKTIK, "solve", small, "--solver", "sleeper", "--time-limit", 500, "--json", "-o", "b.json"
    ) as process:
        wait_for((site.folder / "began").exists)
        process.send_signal(number)
        out, _ = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["objective"]) == (130, 7)
    assert taktik.check(SMALL, site.folder / "b.json") == 7


def test_neither_of_two_plugins_with_one_name_wins_until_one_is_turned_off(site, small):
    site.add_solver("usurper", "heft", "run.offer(in_line(instance))")
    ended = site.taktik("solve", small, "--solver", "heft")
    assert ended.status == 2 and "'taktik', 'usurper'" in ended.err
    assert site.taktik("list").out.count("neither is used") == 2
    for disabled, objective in (("usurper", 5), ("taktik:scheduling.heft", 7)):
        ended = site.taktik("solve", small, "--solver", "heft", "--json", TAKTIK_DISABLE=disabled)
        assert ended.json["objective"] == objective
    assert "turned off" in site.taktik("solve", small, "--solver", "heft", TAKTIK_DISABLE="scheduling.heft").err


def test_plugins_of_another_problem_and_disabled_ones_are_not_imported(site):
    for package, entry in (
        ("slow", "fleet.slow"),
        ("other", "other"),
        ("other-solver", "other.one"),
        ("off", "scheduling.off"),
    ):
        site.add(package, entry, "open('imported', 'w')")
    ended = site.taktik("solve", "-", "--solver", "heft", stdin="1 2\n0 3 1 4\n", TAKTIK_DISABLE="off")
    assert ended.status == 0 and not (site.folder / "imported").exists()


def test_list_imports_no_heavy_library(site):
    ended = site.run(sys.executable, "-X", "importtime", *TAKTIK[1:], "list")
    imported = {line.rpartition("|")[2].strip() for line in ended.err.splitlines()}
    assert "tabu" in ended.out and "pluggy" in imported
    assert not imported & {"numba", "ortools", "pulp", "highspy", "scipy", "jinja2", "distributed"}


@pytest.mark.slow
def test_example_package_and_a_new_plugin_for_every_problem(site):
    site.pip_install(EXAMPLES / "taktik-exams")
    spring = EXAMPLES / "taktik-exams" / "spring.txt"
    result = site.taktik("solve", spring, "--json", "-o", "plan.csv", "-o", "plan.html").json
    assert (result["problem"], result["solver"], result["status"], result["objective"]) == (
        "exams",
        "auto",
        "optimal",
        3,
    )
    assert site.taktik("check", spring, "plan.csv").out == "valid: slots 3\n"
    assert site.taktik("busiest-student", spring).out == "'s1' sits 3 exams\n"

    problems = sorted({row["problem"] for row in site.taktik("list", "--json").json})
    assert len(problems) >= 7
    for problem in problems:
        assert site.taktik("new-plugin", f"my-{problem}", "--problem", problem).status == 0
    site.pip_install(*(site.folder / f"my-{problem}" for problem in problems))
    tested = site.run(sys.executable, "-m", "pytest", "-q", *(f"my-{problem}" for problem in problems))
    assert tested.status == 0 and f"{10 * len(problems)} passed" in tested.out, tested.out


def test_an_entry_point_or_a_registration_may_name_the_class(site, small):
    site.add("in-turn", "scheduling.in-turn", IN_TURN.partition("    @taktik.hookimpl")[0])
    entry_points = site.packages / "in_turn-1.0.dist-info" / "entry_points.txt"
    entry_points.write_text(entry_points.read_text().strip() + ":InTurn\n")
    assert site.taktik("solve", small, "--solver", "in-turn", "--json").json["objective"] == 7

    names = {}
    exec((site.packages / "in_turn.py").read_text(), names)
    taktik.registry().register(names["InTurn"])
    try:
        assert taktik.solve(SMALL, "in-turn").objective == 7
    finally:
        taktik.registry().unregister(names["InTurn"])
