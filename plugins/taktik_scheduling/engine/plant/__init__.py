"""The engine's parts for the rules of a plant: `crews`, `setups`, `loads`, `holds`, `materials` and `transfers`.

`fitting` asks them, and the rest of the engine calls only `hooks` and `mending`. Each of these takes `shop.plant`
first, and does nothing where that is None. Numba drops the rest, so other shops neither compile nor run any of this.

Here every task belongs to a load, which has only that task unless it is in an oven. A machine's sequence holds the
load's head, and the head's `Turn` has what the load has booked.
"""
