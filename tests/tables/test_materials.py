"""Stocks, receipts and components."""

from pathlib import Path

import pytest

import taktik

START = {"fields": {"start": "2027-01-04"}}
SHOP = {
    "routings": "Part,Op,Machine,Min per piece\npump,10,mill,6\npump,20,bench,2\ngear,10,lathe,1\ngear,20,hob,4\n",
    "orders": "Order,Part,Qty\nW1,pump,10\nW2,gear,30\n",
    "stock": "Material,On hand\ncasting,25\n",
    "components": "Part,Component,Qty per,Op\npump,casting,2,\npump,gear,3,0020\n",
}
FLOWS = {"W1.10": ({"casting": 20}, {}), "W1.20": ({"gear": 30}, {}), "W2.20": ({}, {"gear": 30})}


def flows(shop):
    return {task.name: (task.consumes, task.produces) for task in shop.tasks if task.consumes or task.produces}


def supplies(shop):
    return {one.name: (one.stock, [(receipt.at, receipt.amount) for receipt in one.receipts]) for one in shop.materials}


def test_the_export():
    shop = taktik.read(Path(__file__).parent / "exports" / "castings-on-order", strict=True)
    assert supplies(shop) == {"casting": (25, [("2027-01-05T08:00", 15)])}
    assert flows(shop) == {"W1.10": ({"casting": 20}, {}), "W2.10": ({"casting": 20}, {})}


@pytest.mark.parametrize(
    "components",
    [
        SHOP["components"],
        "product,material,amount,step\npump,casting,2,\npump,gear,3,20\n",
        "Parent Item,Position,Item,Usage,Op Seq\npump,20,casting,2,10\npump,10,gear,3,20\n",
        "Material,Item,Component,Quantity,Base quantity,Operation\npump,1,casting,200,100,\npump,2,gear,3,1,20\n",
        "Assembly,Child part,Qty per 100,Op No\npump,casting,200,0\npump,gear,300,20\n",
    ],
    ids=lambda text: text.split("\n")[0],
)
def test_an_order_takes_its_components_and_gives_its_product(read, components):
    tables = {name: text for name, text in SHOP.items() if name != "components"}
    shop = read(**tables, Sheet4=components)
    assert (flows(shop), supplies(shop)) == (FLOWS, {"casting": (25, []), "gear": (0, [])})


@pytest.mark.parametrize(
    "tables",
    [
        {"receipts": "material,date,amount\ncasting,2027-01-06,15\n"},
        {"Bestellungen": "Bestellung;Material;Bestellmenge;Lieferdatum\n45001;casting;15;06.01.2027\n"},
        {"open_POs": "PO,Line,Item,Supplier,Qty,Open qty,ETA\nP1,1,casting,Acme,40,15,2027-01-06\n"},
    ],
)
def test_receipts(read, tables):
    shop = read({**START, "accept": "open POs:Qty"}, **SHOP, **tables)
    assert supplies(shop)["casting"] == (25, [("2027-01-06", 15)])


def test_the_stocks_of_several_bins_add_up(read):
    shop = read(**SHOP | {"stock": "Item,Bin,Qty\ncasting,A1,20\ncasting,B2,5.5\ngear,A2,-1\n"})
    assert supplies(shop) == {"casting": (25.5, []), "gear": (-1, [])}


def test_components_follow_the_lot(read):
    assert flows(read(**SHOP | {"orders": "Order,Part,Qty,Lot size\nW1,pump,10,6\nW2,gear,30,20\n"})) == {
        "W1.10 lot 1": ({"casting": 12}, {}),
        "W1.10 lot 2": ({"casting": 8}, {}),
        "W1.20 lot 1": ({"gear": 18}, {}),
        "W1.20 lot 2": ({"gear": 12}, {}),
        "W2.20 lot 1": ({}, {"gear": 20}),
        "W2.20 lot 2": ({}, {"gear": 10}),
    }


def test_no_order_is_made_for_what_is_short(read):
    shop = read(**SHOP | {"orders": "Order,Part,Qty\nW1,pump,10\n"})
    assert ([task.name for task in shop.tasks], supplies(shop)["gear"]) == (["W1.10", "W1.20"], (0, []))


def test_a_product_is_there_when_all_of_its_steps_have_ended(read):
    tasks = "job,product,qty,task,machine,min per piece,after\nW1,pump,1,a,A,1,\nW2,gear,3,b,A,9,\nW2,gear,3,c,B,1,\n"
    shop = read(tasks=tasks, bom="Part,Component,Qty per\npump,gear,3\n")
    assert flows(shop) == {"a": ({"gear": 3}, {}), "c": ({}, {"gear": 3})}
    assert [(link.task, link.kind) for link in shop.tasks[2].links] == [("b", "FF")]


def test_stocks_that_nothing_takes_from_are_left_out(read):
    assert read(routings=SHOP["routings"], orders=SHOP["orders"], stock=SHOP["stock"]).materials == []


def test_a_saved_reading_reads_them_again(read):
    first = read({"save_reading": "plant.toml"}, **SHOP)
    assert read({"reading": "plant.toml"}, **SHOP) == first


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"components": "pump,castng,2,"}, r"'components', row 2, column B.*material 'castng'; did you mean 'casting'"),
        ({"components": "pump,gear,2,\ngear,pump,1,"}, r"row [23], column B.*the components form a cycle"),
        ({"components": "pump,casting,2,30"}, r"row 2, column D.*unknown step '30'"),
        ({"components": "pump,casting,,\npump,gear,1,"}, r"row 2, column C.*the cell is empty"),
        ({"components": "pump,casting,-2,"}, r"row 2, column C.*must be 0 or more"),
        ({"components": "pumps,casting,2,\ngear,casting,1,"}, "'pump' has no components, and those of 'pumps'"),
        ({"components": "pump,casting,2,\npump,casting,2,"}, "'casting' stands again for 'pump'"),
        ({"receipts": "material,date,amount\nCastings,2027-01-06,1"}, r"row 2, column A.*did you mean 'casting'"),
        ({"receipts": "material,date,amount\ncasting,,1"}, r"row 2, column B.*the cell is empty"),
        ({"receipts": "material,amount\ncasting,1"}, "has no column for the date"),
        ({"stock": "Material,On hand,Allocated\ncasting,25,5"}, "'Allocated' .* may change the amounts"),
        ({"components": "Pump,casting,2,\npump,gear,1,"}, r"row 2, column A.*product 'Pump'; did you mean 'pump'"),
        ({"stock": "Material,Xyz\ncasting,25\n", "components": "pump,casting,1,"}, "holds the names of materials"),
        ({"stock": None}, "there is taken to be enough of 'casting'"),
    ],
)
def test_faults_and_doubts(read, tables, message):
    if "components" in tables:
        tables = tables | {"components": f"Part,Component,Qty per,Op\n{tables['components']}"}
    with pytest.raises(taktik.InputError, match=message):
        read(START, **{name: text for name, text in (SHOP | tables).items() if text})
