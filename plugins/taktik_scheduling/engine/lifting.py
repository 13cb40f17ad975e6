"""Takes tasks out of a plan, and queues each for a new place once its sources have theirs."""

from taktik_engines.kernels import inlined, merged, step
from taktik_scheduling.data import NONE
from taktik_scheduling.engine import placing
from taktik_scheduling.engine.plant_state import SAME_IF_ON_TIME
from taktik_scheduling.engine.state import PartialPlan, Pending, ShopArrays


@inlined
def mark(pending: Pending, plan: PartialPlan, task: int) -> None:
    """Note a placed task for lifting; by default it wants its old turn and its old mode."""
    request, policy = pending.requests[task], pending.policy[0]
    if not request.is_lifted:
        request.is_lifted = True
        request.is_free = request.pushes = request.is_parked = request.is_forced = False
        request.staffing = SAME_IF_ON_TIME
        request.not_before, request.behind = 0, NONE
        request.mode, request.key = plan.places[task].mode, plan.places[task].start
        pending.lifted[policy.lifted] = task
        policy.lifted += 1


@step
def mark_followers(shop: ShopArrays, plan: PartialPlan, pending: Pending) -> None:
    """All that is linked behind a lifted task must be lifted too, unless it is pinned."""
    at = 0
    while at < pending.policy[0].lifted:
        task = pending.lifted[at]
        for entry in range(shop.outgoing[task], shop.outgoing[task + 1]):
            target = shop.links[shop.outgoing[entry]].target
            if not shop.tasks[target].is_pinned:
                mark(pending, plan, target)
        at += 1


@step
def queue_lifted(shop: ShopArrays, plan: PartialPlan, pending: Pending) -> None:
    """Take the marked tasks out of the plan, and queue those that wait for no other."""
    policy = pending.policy[0]
    policy.queued, policy.retries = 0, 8 + (4 + policy.patience) * policy.lifted
    policy.effort += policy.lifted
    _forget_order(pending)
    # The latest goes first, since that leaves the least to move up.
    for at in range(policy.lifted - 1, -1, -1):
        if plan.places[pending.lifted[at]].mode != NONE:
            placing.release(shop, plan, pending.lifted[at])
    for at in range(policy.lifted):
        _await_sources(shop, plan, pending, pending.lifted[at])


@step
def lift(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    """Take one more task out of the plan while others are being placed."""
    mark(pending, plan, task)
    behind = placing.release(shop, plan, task)
    if behind != NONE:
        pending.requests[task].behind = behind
    pending.policy[0].effort += 1
    for entry in range(shop.outgoing[task], shop.outgoing[task + 1]):
        target = shop.links[shop.outgoing[entry]].target
        if not shop.tasks[target].is_pinned:
            pending.requests[target].waiting += 1
    _await_sources(shop, plan, pending, task)


@merged
def lift_with_followers(shop: ShopArrays, plan: PartialPlan, pending: Pending, root: int) -> None:
    task = root
    # Depth first without a stack: go down to a task with no placed follower, lift it, and begin again.
    while plan.places[root].mode != NONE:
        follower = NONE
        for entry in range(shop.outgoing[task], shop.outgoing[task + 1]):
            target = shop.links[shop.outgoing[entry]].target
            if plan.places[target].mode != NONE and not shop.tasks[target].is_pinned:
                follower = target
        if follower == NONE:
            lift(shop, plan, pending, task)
        task = root if follower == NONE else follower
    _forget_order(pending)


@inlined
def enqueue(pending: Pending, task: int) -> None:
    requests, queue, policy = pending.requests, pending.queue, pending.policy[0]
    if requests[task].is_queued:
        return
    requests[task].is_queued = True
    at, key = policy.queued, requests[task].key
    policy.queued += 1
    while at > 0 and requests[queue[(at - 1) >> 1]].key > key:
        queue[at] = queue[(at - 1) >> 1]
        at = (at - 1) >> 1
    queue[at] = task


@merged
def dequeue(pending: Pending) -> int:
    requests, queue, policy = pending.requests, pending.queue, pending.policy[0]
    policy.queued -= 1
    first, last, at = int(queue[0]), queue[policy.queued], 0
    while 2 * at + 1 < policy.queued:
        child = 2 * at + 1
        if child + 1 < policy.queued and requests[queue[child + 1]].key < requests[queue[child]].key:
            child += 1
        if requests[queue[child]].key >= requests[last].key:
            break
        queue[at] = queue[child]
        at = child
    queue[at] = last
    requests[first].is_queued = False
    return first


@inlined
def _await_sources(shop: ShopArrays, plan: PartialPlan, pending: Pending, task: int) -> None:
    """A pinned task waits for none, and goes before all others."""
    record, request = shop.tasks[task], pending.requests[task]
    request.waiting = 0
    if record.is_pinned:
        request.key = record.latest_start - placing.BROKEN
    else:
        for at in range(record.first_link, record.stop_link):
            request.waiting += plan.places[shop.links[at].source].mode == NONE
    if request.waiting == 0:
        enqueue(pending, task)


@merged
def _forget_order(pending: Pending) -> None:
    if pending.policy[0].keeps_order:
        for machine in range(len(pending.last_ends)):
            pending.last_ends[machine] = 0
