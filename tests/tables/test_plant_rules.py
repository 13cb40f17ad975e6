"""Setup work, holds, loads, transfers, lots, parents and costs, as exports state them."""

import csv
from pathlib import Path

import pytest

import taktik

EXPORTS = Path(__file__).parent / "exports"
ROUTINGS = "Part,Op,Machine,Min per piece\nbox,10,saw,2\nbox,20,mill,3\ngear,10,lathe,1\ngear,20,hob,4\n"
LOTS = "Order,Part,Qty,Lot size\nW1,box,100,40\nW2,gear,10,\n"
NOW = {"fields": {"now": 500}}


def by_name(shop, field):
    return {task.name: getattr(task, field) for task in shop.tasks}


def transfers(shop):
    return {(link.task, task.name): link.transfer for task in shop.tasks for link in task.links}


def test_the_exports_of_a_plant():
    setters = taktik.read(EXPORTS / "one-setter", columns={"setup_needs": "Setup by"}, strict=True)
    assert [(task.setup, task.setup_needs, task.needs) for task in setters.tasks] == [(60, {"setter": 1}, {})] * 3
    ovens = taktik.read(EXPORTS / "furnace-loads", columns={"duration": "Cycle (min)"}, strict=True)
    assert [(one.for_, one.capacity) for one in ovens.batching] == [(["furnace"], 100)]
    assert by_name(ovens, "size") == {"W1": 40, "W2": 60, "W3": 10}
    assert by_name(taktik.read(EXPORTS / "parent-order", strict=True), "after") == {"W1.10": ["W2.10"], "W2.10": []}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Size", "42"), ("Hold", "N"), ("Cost", "12.5"), ("Parent", "Acme Holding"), ("Skills", "turning")),
        *(("Stock", "40"), ("Consumes", "oil"), ("Component", "bar"), ("Transfer", "by truck"), ("Setter", "Ida")),
    ],
)
def test_a_remark_stays_a_remark(read, header, cell):
    bare = read(tasks="Order,Op,Machine,Minutes\nW1,10,saw,5\nW1,20,mill,6\n")
    shop = read(tasks=f"Order,Op,Machine,Minutes,{header}\nW1,10,saw,5,{cell}\nW1,20,mill,6,{cell}\n")
    assert by_name(shop, "info") == {"10": {header: cell}, "20": {header: cell}}
    assert [task.model_copy(update={"info": {}}) for task in shop.tasks] == bare.tasks


def test_machines_may_be_named_like_the_new_roles(read):
    shop = read({"layout": "flow"}, tasks="job,Stock,Transfer,Hold,Size\nW1,1,2,3,4\n")
    assert shop.machines == ["Stock", "Transfer", "Hold", "Size"]


def test_setup_work_and_holds(read):
    header = "job,step,machine,duration,setup,setup_needs,Setup attached,Hold\n"
    shop = read(tasks=f'{header}W1,1,A,5,2,"setter[2], hoist",yes,start\nW1,2,B,5,2,,,until end\nW1,3,C,5,,,no,\n')
    assert [(task.setup_needs, task.setup_attached, task.hold) for task in shop.tasks] == [
        ({"setter": 2, "hoist": 1}, True, "start"),
        ({}, False, "end"),
        ({}, False, None),
    ]


@pytest.mark.parametrize("cell", ["yes", "x", "strat"])
def test_a_hold_that_does_not_say_until_when_is_a_doubt(read, cell):
    with pytest.raises(taktik.InputError, match=r"'Hold'.* is left out, but it may say that a task keeps"):
        read(tasks=f"job,step,machine,duration,Hold\nW1,1,A,5,{cell}\nW1,2,B,5,\n")


def test_a_slip_in_a_setters_name_is_a_doubt(read):
    tasks = "job,machine,duration,setup,setup needs\nW1,A,5,2,setter\nW2,B,5,2,seter\n"
    with pytest.raises(taktik.InputError, match=r"lacks 'seter'.*Did you mean 'setter'"):
        read(tasks=tasks, resources="resource,capacity\nsetter,1\n")


def test_those_who_set_up_are_needed_if_a_table_lists_them(read):
    tasks = "Order,Machine,Setup by,Setup (min),Run (min)\nW1,A,Ida,5,9\n"
    assert read(tasks=tasks, staff="Employee\nIda\n").tasks[0].setup_needs == {"Ida": 1}
    with pytest.raises(taktik.InputError, match='--column setup_needs="Setup by"'):
        read(tasks=tasks)


def test_a_size_is_the_quantity_only_where_a_machine_limits_it(read):
    machines = "Machine,Batch capacity,Max size\nsaw,,\nmill,120,\nlathe,,50\nhob,0,0\n"
    shop = read(routings=ROUTINGS, orders="Order,Part,Qty\nW1,box,100\nW2,gear,10\n", plant=machines)
    assert by_name(shop, "size") == {"W1.10": 1, "W1.20": 100, "W2.10": 10, "W2.20": 1}
    assert [(one.for_, one.capacity) for one in shop.batching] == [(["mill"], 120)]


def test_a_stated_size_and_the_longest_load(read):
    shop = read(
        tasks="Order,Machine,Minutes,Size,Max duration (h)\nW1,oven,60,3,2\n",
        machines="Machine,Count,Batch capacity (racks)\noven,2,8\n",
    )
    assert (shop.tasks[0].size, shop.tasks[0].max_duration) == (3, 120)
    assert [(one.for_, one.capacity) for one in shop.batching] == [(["oven 1"], 8), (["oven 2"], 8)]


def test_large_tasks_are_barred(read):
    machines = "Machine,Work centre,Max size\nT1,tanks,500\nT2,tanks,2000\n"
    tasks = "Order,Machine,Qty,Min per piece\nW1,tanks,500,1\nW2,tanks,501,1\n"
    assert by_name(read(tasks=tasks, machines=machines), "durations") == {
        "W1": {"T1": 500, "T2": 500},
        "W2": {"T2": 501},
    }
    with pytest.raises(taktik.InputError, match=r"row 4.*no machine is left for 'W3'.*2001.*'T2' takes at most 2000"):
        read(tasks=f"{tasks}W3,tanks,2001,1\n", machines=machines)


@pytest.mark.parametrize("header", ["Max size (mm)", "Batch capacity (kg)", "Max load"])
def test_a_limit_in_another_unit_than_the_quantity_is_a_doubt(read, header):
    with pytest.raises(taktik.InputError, match="is left out, but it may limit"):
        read(tasks="Order,Machine,Qty,Min per piece\nW1,A,500,1\n", machines=f"Machine,{header}\nA,300\n")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("transfer", "20"),
        ("Send-ahead qty", "20"),
        ("Transfer batch", "25%"),
        ("Transfer %", "25"),
        ("Transfer (%)", "0.25"),
    ],
)
def test_a_transfer_stands_with_the_earlier_step(read, header, cell):
    routings = f"Part,Op,Machine,Min per piece,{header}\nbox,10,saw,2,{cell}\nbox,20,mill,3,0\nbox,30,pack,1,\n"
    shop = read(routings=routings, orders="Order,Part,Qty\nW1,box,80\n")
    assert transfers(shop) == {("W1.10", "W1.20"): 20}
    assert by_name(shop, "after") == {"W1.10": [], "W1.20": [], "W1.30": ["W1.20"]}


def test_a_transfer_that_only_later_steps_have_is_what_comes_to_them(read):
    routings = "Part,Op,Machine,Min per piece,Transfer\nbox,10,saw,2,\nbox,20,mill,3,20\nbox,30,pack,1,40\n"
    shop = read(routings=routings, orders="Order,Part,Qty\nW1,box,80\n")
    assert transfers(shop) == {("W1.10", "W1.20"): 20, ("W1.20", "W1.30"): 40}


def test_lots_run_apart_in_one_job(read):
    shop = read(routings=ROUTINGS, orders=LOTS)
    lots = [(task.name, task.durations, task.after) for task in shop.tasks if task.job == "W1"]
    assert lots == [
        ("W1.10 lot 1", {"saw": 80}, []),
        ("W1.10 lot 2", {"saw": 80}, []),
        ("W1.10 lot 3", {"saw": 40}, []),
        ("W1.20 lot 1", {"mill": 120}, ["W1.10 lot 1"]),
        ("W1.20 lot 2", {"mill": 120}, ["W1.10 lot 2"]),
        ("W1.20 lot 3", {"mill": 60}, ["W1.10 lot 3"]),
    ]
    assert [(job.name, job.quantity) for job in shop.jobs] == [("W1", 100), ("W2", 10)]


def test_a_lot_size_alone_is_the_quantity(read):
    shop = read(routings=ROUTINGS, orders="Order,Part,Lot size\nW1,box,40\n")
    assert by_name(shop, "durations") == {"W1.10": {"saw": 80}, "W1.20": {"mill": 120}}


def test_lots_in_one_table(read):
    shop = read(tasks="Order,Op,Machine,Batch size,Order qty,Min per piece\nW1,10,saw,6,10,2\n")
    assert by_name(shop, "durations") == {"10 lot 1": {"saw": 12}, "10 lot 2": {"saw": 8}}


def test_sizes_and_transfers_follow_the_lot(read):
    routings = "Part,Op,Machine,Min per piece,Transfer\nbox,10,saw,2,10\nbox,20,mill,3,\nbox,30,oven,1,\n"
    orders = "Order,Part,Qty,Lot size\nW1,box,100,40\n"
    shop = read(routings=routings, orders=orders, machines="Machine,Batch capacity\nsaw,\nmill,\noven,40\n")
    # 10 pieces are a quarter of a lot of 40, and half of one of 20.
    assert [pieces / 100 for pieces in transfers(shop).values()] == [0.25, 0.25, 0.5]
    assert [task.size for task in shop.tasks[-3:]] == [40, 40, 20]


def test_the_pieces_that_are_done_fill_the_lots_in_turn(read):
    progress = "Order,Op,Qty done\nW1,10,100\nW1,20,50\n"
    tasks = read(NOW, routings=ROUTINGS, orders=LOTS, progress=progress).tasks
    assert [task.is_fact for task in tasks[:6]] == [True, True, True, True, False, False]
    assert (tasks[4].actual.remaining, tasks[5].actual) == (90, None)


def test_the_way_back_has_a_row_for_each_lot(cli, files):
    paths = files(routings=ROUTINGS, orders=LOTS)
    assert cli("solve", *paths, "--solver", "dispatch", "--rows", "back.csv").status == 0
    rows = list(csv.DictReader(Path("back.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Order"], row["Op"], row["planned lot"], row["planned quantity"]) for row in rows[2:]] == [
        *(("W1", "10", "3", "20"), ("W1", "20", "1", "40"), ("W1", "20", "2", "40"), ("W1", "20", "3", "20")),
        *(("W2", "10", "", ""), ("W2", "20", "", "")),
    ]
    assert float(rows[2]["planned end"]) - float(rows[2]["planned start"]) == 40
    totals = cli("inspect", *paths, "--json").json["totals"]
    assert (totals["orders"], totals["tasks"], totals["hours_by_machine"]["mill"]) == (2, 8, 5)


def test_a_parent_waits_for_all_lots_of_its_parts(read):
    orders = "Order,Part,Qty,Lot size,Parent\nW1,box,2,1,\nW2,gear,10,5,W1\n"
    after = by_name(read(routings=ROUTINGS, orders=orders), "after")
    assert after["W1.10 lot 1"] == after["W1.10 lot 2"] == ["W2.20 lot 1", "W2.20 lot 2"]
    assert after["W1.20 lot 1"] == ["W1.10 lot 1"]


def test_a_parent_that_is_done_holds_nothing_up(read):
    orders = "Order,Part,Qty,Parent order,Status\nW1,box,2,,done\nW2,gear,10,W1,open\n"
    assert by_name(read(NOW, routings=ROUTINGS, orders=orders), "after") == {"W2.10": [], "W2.20": ["W2.10"]}


COSTED = {
    "tasks": "task,machine,minutes,family,Cost\na,A,10,red,\na,B,5,red,40\nb,A,7,blue,\n",
    "machines": "Machine,Cost per hour\nA,90\nB,\n",
    "setups": "from,to,minutes,Cost (EUR)\nred,blue,5,12\n",
}


@pytest.mark.parametrize(
    "objective", [{"flags": {"fields": {"objective": ["cost"]}}}, {"settings": "objective,Cost\n"}]
)
def test_costs_count_where_the_objective_names_them(read, objective):
    shop = read(**COSTED, **objective)
    assert [(mode.machine, mode.cost) for mode in shop.tasks[0].modes] == [("A", 0), ("B", 40)]
    assert (shop.rates, shop.setups[0].costs, shop.tasks[1].durations) == ({"A": 1.5}, {"red": {"blue": 12}}, {"A": 7})


def test_costs_are_remarks_otherwise(read):
    shop = read(**COSTED)
    assert (shop.rates, shop.setups[0].costs, shop.tasks[0].durations) == (0, {}, {"A": 10, "B": 5})


def test_a_matrix_of_costs(read):
    costs = "from,red,blue\nred,,12\nblue,30,\n"
    shop = read({"fields": {"objective": "cost"}}, tasks=COSTED["tasks"], changeover_costs=costs)
    assert (shop.setups[0].costs, shop.setups[0].times) == ({"red": {"blue": 12}, "blue": {"red": 30}}, {})


@pytest.mark.parametrize("header", ["Cost per piece", "Unit cost", "Price", "Cost (€/h)"])
def test_another_cost_than_the_task_s_is_a_doubt(read, header):
    with pytest.raises(taktik.InputError, match="is left out, but the objective names the cost"):
        read({"fields": {"objective": "cost"}}, tasks=f"task,machine,minutes,{header}\na,A,10,3\n")


@pytest.mark.parametrize("text", ["just-in-time", "Just in time"])
def test_just_in_time_as_a_setting(read, text):
    shop = read(tasks="job,machine,minutes,due\nW1,A,5,90\n", settings=f"objective,{text}\n")
    assert shop.objective == ["tardiness", {"earliness": 1, "lead_time": 1}]


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ("Parent\nW1,box,5,W2\nW2,gear,5,W1", r"row [23], column D.*the parents form a cycle: 'W\d' -> 'W\d' -> 'W\d'"),
        ("Parent\nW1,box,5,\nW2,gear,5,W1\nW3,gear,5,W11", r"row 4, column D.*unknown order 'W11'; did you mean 'W1'"),
        ("Parent\nW1,box,5,\nW2,gear,5,W01", "'Parent' .* is left out, but it may name the order that waits"),
        ("Lot size\nW1,box,5000,2", r"row 2, column D.*2,500 lots, and the limit is 1,000"),
        ("Lot size\nW1,box,50,-2", r"row 2, column D.*must be above 0"),
    ],
)
def test_faults_of_orders(read, orders, message):
    with pytest.raises(taktik.InputError, match=message):
        read(routings=ROUTINGS, orders=f"Order,Part,Qty,{orders}\n")


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("hold", ("start", "later"), r"row 3, column F.*'later' must be start, end or empty"),
        ("transfer", ("120%", ""), r"row 2, column F.*from 0 to 100 percent, not 120"),
        ("transfer", ("-3", ""), r"row 2, column F.*0 or more"),
        ("Overlap %", ("30", ""), "is left out, but it may be what moves on first"),
    ],
)
def test_faults_of_steps(read, header, cells, message):
    with pytest.raises(taktik.InputError, match=message):
        read(tasks=f"Order,Op,Machine,Qty,Min per piece,{header}\nW1,10,A,8,1,{cells[0]}\nW1,20,B,8,1,{cells[1]}\n")
