"""Work that is cut short, and pieces that are lost."""

from fractions import Fraction

from pydantic import Field

from taktik.exact import exact, plain
from taktik.fields import Amount
from taktik.wording import figure, quoted
from taktik_scheduling.describe.labels import PIECES
from taktik_scheduling.desk.booking import move_on, remaining_of, set_actual
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.edits.copies import copied, free_name, is_remake, scaled, with_times
from taktik_scheduling.desk.edits.fields import Done, Edit
from taktik_scheduling.desk.edits.reports import quantity_of
from taktik_scheduling.desk.state import Record, changed, duration_of, order_of, sources_of
from taktik_scheduling.model.moments import stated_moment
from taktik_scheduling.model.phrases import number
from taktik_scheduling.model.values import Moment


class Interrupt(Edit):
    task: str
    at: Moment | None = Field(default=None, description="When it stops; by default, at the shop's `now`.")
    remaining: Amount | None = Field(default=None, description="The work that is then left, if it is known better.")

    def apply(self, draft: Draft) -> Done:
        if self.at is not None and draft.count(self.at, "at") < draft.now:
            raise refusal(f"it cannot stop before the shop's now, {draft.text(number(draft.now))}", "at")
        move_on(draft, at := stated_moment(draft.axis, number(draft.now)) if self.at is None else self.at)
        task = draft.get("tasks", self.task)
        if not (actual := task.get("actual")) or actual.get("end") is not None:
            raise refusal(f"{quoted(self.task)} is not at work, so it cannot be interrupted", "task")
        left = remaining_of(draft, task) if self.remaining is None else self.remaining
        share = exact(left) / exact(duration) if (duration := duration_of(task, actual, draft.shop)) else Fraction(1)
        names = {self.task: free_name(draft, f"{self.task} (rest)")}
        (rest,) = copied([with_times(draft, task, lambda machine: share)], names)
        for follower in draft.followers_of(self.task):
            draft.put("tasks", _waiting_for_end_of(follower, self.task, rest["name"]))
        draft.put("tasks", changed(rest, after=[self.task], consumes=None, deadline=task.get("deadline")))
        stopped = changed(actual, end=at, remaining=None, assumed=None, perishable=None)
        set_actual(draft, changed(task, produces=None, hold=None), stopped)
        title = f"Interrupt {quoted(self.task)} at {draft.text(at)}; {quoted(rest['name'])} is left to do"
        return Done(title, {"at": at, "remaining": left})


class Scrap(Edit):
    task: str
    pieces: Amount
    remake: bool | None = Field(default=None, description="Without it, the loss waits for `settle_scrap`.")

    def apply(self, draft: Draft) -> Done:
        quantity = quantity_of(draft, draft.get("tasks", self.task), "pieces")
        waiting = sum(exact(loss["pieces"]) for loss in draft.state.scrap if loss["task"] == self.task)
        if not 0 < exact(self.pieces) <= quantity - waiting:
            raise refusal(f"must be above 0, and at most the {figure(quantity - waiting)} that are left", "pieces")
        title = f"Report: {figure(self.pieces)} lost at {quoted(self.task)}"
        if self.remake is not None:
            return Done(f"{title}, and {_settle(draft, self.task, exact(self.pieces), self.remake)}")
        draft.state = draft.state._replace(scrap=[*draft.state.scrap, {"task": self.task, "pieces": self.pieces}])
        return Done(title)


class SettleScrap(Edit):
    task: str
    remake: bool

    def apply(self, draft: Draft) -> Done:
        losses = draft.state.scrap
        if not (pieces := sum((exact(loss["pieces"]) for loss in losses if loss["task"] == self.task), Fraction(0))):
            raise refusal(f"no scrap at {quoted(self.task)} waits for a decision", "task")
        draft.state = draft.state._replace(scrap=[loss for loss in losses if loss["task"] != self.task])
        return Done(
            f"The {figure(pieces)} lost at {quoted(self.task)} are {_settle(draft, self.task, pieces, self.remake)}"
        )


def _settle(draft: Draft, name: str, pieces: Fraction, remakes: bool) -> str:
    task = draft.get("tasks", name)
    share = min(Fraction(1), pieces / quantity_of(draft, task, "pieces"))
    order = {one["name"]: one for one in draft.tasks_of(order_of(task))}
    done = _with_sources(order, name)
    if remakes:
        # A step that waits for an earlier remake must not have that one made again too.
        steps = [one for one in order if one in done and is_remake(order[one]) == is_remake(task)]
        names = {one: free_name(draft, f"{one} ({figure(pieces)} again)") for one in steps}
        for follower in (one for one in draft.followers_of(name) if not one.get("actual")):
            draft.put("tasks", follower | {"after": [*follower.get("after", ()), names[name]]})
        for copy in copied([order[one] for one in names], names):
            draft.put("tasks", scaled(draft, copy | {"info": copy.get("info", {}) | {PIECES: figure(pieces)}}, share))
        if task.get("produces"):
            _give_less(draft, task, 1 - share)
        return "made again"
    job = draft.get("jobs", task["job"])
    if (left := exact(job["quantity"]) - pieces) <= 0:
        raise refusal("nothing would be left of the order; remove it, or make the pieces again", "remake")
    draft.put("jobs", job | {"quantity": plain(left)})
    for one in order.values():
        if one["name"] not in done and not one.get("actual") and not is_remake(one):
            draft.put("tasks", scaled(draft, one, left / exact(job["quantity"])))
        elif one["name"] == name and one.get("produces"):
            _give_less(draft, one, 1 - share)
    return "not made again"


def _give_less(draft: Draft, task: Record, share: Fraction) -> None:
    set_actual(draft, task, None)
    set_actual(draft, changed(task, produces=scaled(draft, task, share)["produces"], actual=None), task.get("actual"))


def _with_sources(order: dict[str, Record], name: str) -> set[str]:
    found, waiting = set(), [name]
    while waiting:
        if (name := waiting.pop()) in order and name not in found:
            found.add(name)
            waiting += sources_of(order[name])
    return found


def _waiting_for_end_of(task: Record, old: str, new: str) -> Record:
    """Links from the old task's start stay with it."""
    after = [new if name == old else name for name in task.get("after", ())]
    links = [
        link | {"task": new} if link["task"] == old and link.get("kind", "FS")[0] == "F" else link
        for link in task.get("links", ())
    ]
    return changed(task, after=after or None, links=links or None)
