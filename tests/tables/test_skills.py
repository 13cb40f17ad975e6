"""People and their skills, in the shapes in which plants keep them."""

from pathlib import Path

import pytest

import taktik

TASKS = "Order,Machine,Minutes,Needs\nW1,L1,60,Turner\nW2,M1,60,Miller[2]\n"
SKILLS = {"Turner": ["Ann", "Bob"], "Miller": ["Ann", "Cy"]}
PEOPLE = "Employee,Capacity\nAnn,1\nBob,1\nCy,1\n"


def members(shop):
    return {skill.name: skill.members for skill in shop.skills}


def test_the_export():
    shop = taktik.read(Path(__file__).parent / "exports" / "people-and-their-skills", strict=True)
    assert (members(shop), [one.name for one in shop.resources]) == ({"Turner": ["Ann"], "Miller": ["Ann"]}, ["Ann"])


@pytest.mark.parametrize(
    "tables",
    [
        {"operators": 'Employee,Skills\nAnn,"Turner, Miller"\nBob,Turner\nCy,Miller\n'},
        {"operators": "Name,Skill 1,Skill 2\nAnn,Turner,Miller\nBob,Turner,\nCy,Miller,\n"},
        {"operators": "Name,Turner,Miller,Active\nAnn,x,✓,yes\nBob,X,,yes\nCy,-,yes,yes\n"},
        {"operators": "Turner,Miller,Employee\nx,x,Ann\nx,,Bob\n,x,Cy\n"},
        {"skill_matrix": ",Turner,Miller\nAnn,1,1\nBob,1,0\nCy,0,1\n"},
        {"Sheet2": "Name,Turner,Miller\nAnn,1,1\nBob,1,0\nCy,0,1\n"},
        {"people": PEOPLE, "matrix": "Employee,Turner,Miller\nAnn,x,x\nBob,x,\nCy,,x\n"},
        {"people": PEOPLE, "skills": "Skill,Ann,Bob,Cy\nTurner,x,x,\nMiller,x,,x\n"},
        {"qualifications": "Employee,Qualification\nAnn,Turner\nAnn,Miller\nBob,Turner\nCy,Miller\n"},
        {"people": PEOPLE, "skills": 'Skill,Members\nTurner,"Ann, Bob"\nMiller,Ann; Cy\n'},
    ],
    ids=lambda tables: next(reversed(tables.values())).split()[0],
)
def test_shapes(read, tables):
    shop = read(tasks=TASKS, **tables)
    assert members(shop) == SKILLS
    assert [one.name for one in shop.resources] == ["Ann", "Bob", "Cy"]
    assert [task.needs for task in shop.tasks] == [{"Turner": 1}, {"Miller": 2}]


def test_a_task_and_its_setup_may_name_a_skill(read):
    tasks = "Order,Machine,Run (min),Setup (min),Required skill,Setup skill\nW1,L1,60,5,Turner,Miller\n"
    task = read(tasks=tasks, operators="Employee,Skills\nAnn,Turner; Miller\n").tasks[0]
    assert (task.needs, task.setup_needs) == ({"Turner": 1}, {"Miller": 1})


def test_a_table_of_needs_may_name_a_skill(read):
    needs, people = "task,resource,amount\na,Turner,1\n", "Employee,Skills\nAnn,Turner\n"
    assert members(read(tasks="task,machine,minutes\na,A,1\n", needs=needs, people=people)) == {"Turner": ["Ann"]}


def test_a_name_with_a_comma_is_one_person(read):
    shop = read(tasks=TASKS, skills='Skill,Employee\nTurner,"Smith, Ann"\nMiller,"Smith, Ann"\n')
    assert members(shop) == {"Turner": ["Smith, Ann"], "Miller": ["Smith, Ann"]}


def test_skills_that_no_task_needs_are_remarks(read):
    shop = read(tasks="Order,Machine,Minutes,Operator\nW1,L1,60,Ann\n", operators="Employee,Skills\nAnn,first aid\n")
    assert (shop.skills, shop.tasks[0].needs) == ([], {"Ann": 1})


@pytest.mark.parametrize(
    ("need", "tables", "message"),
    [
        (
            "Turnr",
            {"staff": "Employee,Skills\nAnn,Turner\n"},
            r"row 2, column D.*unknown skill 'Turnr'; did you mean 'Turner'",
        ),
        (
            "Turner; Welder",
            {"staff": "Employee,Skills\nAnn,Turner\n"},
            r"row 2, column D.*unknown skill 'Welder'.*give it a row",
        ),
        ("Turner", {"staff": "Employee,Turner\nAnn,3\n"}, r"row 2, column B.*'3' is no tick"),
        ("Turner", {"staff": "Employee,Turner,Miller\nAnn,no,x\n"}, "nobody has the skill 'Turner'"),
        (
            "Turner",
            {"staff": PEOPLE, "skills": "Skill,Members\nTurner,Bob; ann\n"},
            r"row 2, column B.*did you mean 'Ann'",
        ),
        ("L1", {"staff": "Employee,Skills\nAnn,L1\n"}, r"'staff', row 2.*'L1' is a machine's name too"),
    ],
)
def test_faults(read, need, tables, message):
    with pytest.raises(taktik.InputError, match=message):
        read(tasks=f"Order,Machine,Minutes,Needs\nW1,L1,60,{need}\n", **tables)


@pytest.mark.parametrize("header", ["staff", "Employee", "actual staff"])
def test_a_report_may_name_its_people_plainly(read, header):
    tasks = "task,machine,minutes,needs\na,L1,60,Turner\nb,M1,60,Turner; Miller\nc,S1,60,\n"
    people = 'Employee,Skills\nAnn,"Turner, Miller"\nBob,Turner\nCy,Miller\n'
    progress = f"task,actual start,{header}\na,0,Ann\nb,0,Cy; Bob\nc,0,Ann\n"
    tables = {"tasks": tasks, "operators": people, "settings": "now,10\n"}
    staff = [task.actual.staff for task in read(**tables, progress=progress).tasks]
    assert staff == [{"Turner": ["Ann"]}, {"Miller": ["Cy"], "Turner": ["Bob"]}, {}]
    with pytest.raises(taktik.InputError, match=r"row 3, column C.*must name each skill with its people"):
        read(**tables, progress=progress.replace("Cy;", "Ann;"))
