"""Edits of what the shop works with: machines, people and tools, materials and changeovers."""

from typing import Any

from pydantic import Field

from taktik.fields import Amount
from taktik.wording import figure, quoted, unknown
from taktik_scheduling.desk.booking import set_actual
from taktik_scheduling.desk.draft import Draft, refusal
from taktik_scheduling.desk.edits.fields import Done, Edit, RecordEdit, differences, require_new, valid
from taktik_scheduling.desk.edits.renaming import rename
from taktik_scheduling.desk.state import Record, changed, is_reported, machines_of
from taktik_scheduling.model.records import Material, Resource
from taktik_scheduling.model.values import Objective

_WITH_SUBJECTS = ("shifts", "breaks", "overtime", "setups", "batching")


def machine_records(shop: Record) -> list[Record]:
    """Each with its `rate`, and with its `capacity` if it takes loads."""
    machines, rates = shop["machines"], shop.get("rates") or {}
    ovens = {name: entry["capacity"] for entry in shop.get("batching", ()) for name in entry.get("for") or machines}
    return [
        changed({"name": name}, rate=rates.get(name) if isinstance(rates, dict) else rates, capacity=ovens.get(name))
        for name in machines
    ]


def resource_records(shop: Record) -> list[Record]:
    """Each with its `skills`."""
    skills: dict[str, list[str]] = {}
    for skill in shop.get("skills", ()):
        for member in skill["members"]:
            skills.setdefault(member, []).append(skill["name"])
    return [changed(resource, skills=skills.get(resource["name"])) for resource in shop.get("resources", ())]


class SetMachine(Edit):
    machine: str
    name: str | None = None
    rate: Amount | None = None
    capacity: Amount | None = None

    def apply(self, draft: Draft) -> Done:
        records = {record["name"]: record for record in machine_records(draft.shop)}
        if self.machine not in records:
            raise refusal(unknown("machine", self.machine, records), "machine")
        before = records[self.machine]
        fields = self.model_dump(include={"rate", "capacity"}, exclude_unset=True)
        records[self.machine] = after = changed(before, **fields)
        if after.get("rate") != before.get("rate"):
            draft.shop["rates"] = {name: one["rate"] for name, one in records.items() if "rate" in one} or 0
        if after.get("capacity") != before.get("capacity"):
            ovens = [{"for": [name], "capacity": one["capacity"]} for name, one in records.items() if "capacity" in one]
            draft.replace("batching", ovens)
            draft.affects_all = True
        if self.name not in (None, self.machine):
            _rename(draft, "machine", self.machine, str(self.name))
            after = after | {"name": self.name}
        return Done(f"Change {quoted(self.machine)}: {differences(before, after)}")


class AddMachine(SetMachine):
    def apply(self, draft: Draft) -> Done:
        _require_free(draft, self.machine, "machine", "machine")
        for task in list(draft.rows("tasks")) if not draft.rows("machines") else ():
            if task.get("durations") is not None:  # so far that has meant no machine
                draft.put("tasks", changed(task, durations=None, modes=[{"duration": task["durations"]}]))
        draft.replace("machines", [*draft.rows("machines"), self.machine])
        super().apply(draft)
        return Done(f"Add the machine {quoted(self.machine)}")


class RemoveMachine(Edit):
    machine: str

    def apply(self, draft: Draft) -> Done:
        if self.machine not in draft.rows("machines"):
            raise refusal(unknown("machine", self.machine, draft.rows("machines")), "machine")
        for task in list(draft.rows("tasks")):
            self._take_from(draft, task)
        draft.replace("machines", (name for name in draft.rows("machines") if name != self.machine))
        if isinstance(rates := draft.shop.get("rates"), dict):
            draft.shop["rates"] = self._without(rates) or 0
        _drop_subject(draft, self.machine)
        return Done(f"Remove the machine {quoted(self.machine)}")

    def _take_from(self, draft: Draft, task: Record) -> None:
        name, able = quoted(task["name"]), machines_of(task, draft.shop)
        if isinstance(task.get("setup"), dict) and self.machine in task["setup"]:
            draft.put("tasks", task := task | {"setup": self._without(task["setup"]) or 0})
        if self.machine not in able:
            return
        if able == [self.machine]:
            raise refusal(f"no other machine can run {name}; change or remove that step first", "machine")
        pin = task.get("pinned") or {}
        if pin.get("mode") or pin.get("machine") == self.machine:
            raise refusal(f"{name} is pinned; unpin it first", "machine")
        if is_reported(task) and (task.get("modes") or task["actual"].get("machine") == self.machine):
            raise refusal(f"the report on {name} needs this machine; close it by a break instead", "machine")
        if not is_reported(task):
            set_actual(draft, task, None)
        task = draft.get("tasks", task["name"])
        if isinstance(task.get("durations"), dict):
            draft.put("tasks", task | {"durations": self._without(task["durations"])})
        elif task.get("modes"):
            draft.put("tasks", task | {"modes": [one for one in task["modes"] if one.get("machine") != self.machine]})

    def _without(self, table: Record) -> Record:
        return {name: value for name, value in table.items() if name != self.machine}


class SetResource(RecordEdit):
    resource: str
    skills: list[str] | None = None

    def apply(self, draft: Draft) -> Done:
        record = valid(Resource, draft.get("resources", self.resource), **self.fields)
        before = next(one for one in resource_records(draft.shop) if one["name"] == self.resource)
        if record["name"] != self.resource:
            _rename(draft, "resource", self.resource, record["name"])
        draft.put("resources", record)
        draft.affects_all |= "consumed" in self.fields
        if "skills" in self.model_fields_set:
            _set_skills(draft, record["name"], self.skills or [])
        after = next(one for one in resource_records(draft.shop) if one["name"] == record["name"])
        return Done(f"Change {quoted(self.resource)}: {differences(before, after)}")


class AddResource(SetResource):
    def apply(self, draft: Draft) -> Done:
        _require_free(draft, self.resource, "person or tool", "resource")
        draft.put("resources", {"name": self.resource, "capacity": 1})
        super().apply(draft)
        return Done(f"Add {quoted(self.resource)}")


class RemoveResource(Edit):
    resource: str

    def apply(self, draft: Draft) -> Done:
        draft.get("resources", self.resource)
        _set_skills(draft, self.resource, [])
        draft.replace("resources", (one for one in draft.rows("resources") if one["name"] != self.resource))
        _drop_subject(draft, self.resource)
        return Done(f"Remove {quoted(self.resource)}")


class SetMaterial(RecordEdit):
    material: str

    def apply(self, draft: Draft) -> Done:
        record = valid(Material, before := draft.get("materials", self.material), **self.fields)
        if record["name"] != self.material:
            require_new(record["name"], lambda name: draft.has("materials", name), "material", "name")
            rename(draft, "material", self.material, record["name"])
        draft.put("materials", record)
        return Done(f"Change {quoted(self.material)}: {differences(before, record)}")


class AddMaterial(RecordEdit):
    material: str

    def apply(self, draft: Draft) -> Done:
        require_new(self.material, lambda name: draft.has("materials", name), "material", "material")
        draft.put("materials", valid(Material, self.fields, name=self.material))
        return Done(f"Add the material {quoted(self.material)}")


class RemoveMaterial(Edit):
    material: str

    def apply(self, draft: Draft) -> Done:
        draft.get("materials", self.material)
        draft.replace("materials", (one for one in draft.rows("materials") if one["name"] != self.material))
        draft.affects_all = True
        return Done(f"Remove the material {quoted(self.material)}")


class SetChangeover(Edit):
    for_: list[str] | None = Field(default=None, alias="for")
    from_: str | None = Field(default=None, alias="from", description="Without it, before a machine's first task.")
    to: str
    time: Amount | None

    def apply(self, draft: Draft) -> Done:
        entries = draft.rows("setups")
        own = [at for at, entry in enumerate(entries) if entry.get("for") == self.for_]
        at = next((at for at in own if self.to in self._row(entries[at])), own[0] if own else None)
        entry = changed({}, **{"for": self.for_}) if at is None else entries[at]
        row: dict[str, Any] = changed(self._row(entry), **{self.to: self.time})
        table = {"first": row} if self.from_ is None else {"times": entry.get("times", {}) | {self.from_: row}}
        draft.put("setups", entry | table, at)
        what = f"the changeover{'' if self.from_ is None else f' from {quoted(self.from_)}'} to {quoted(self.to)}"
        return Done(f"Remove {what}" if self.time is None else f"Set {what} to {figure(self.time)}")

    def _row(self, entry: Record) -> Record:
        return dict(entry.get("first", {}) if self.from_ is None else entry.get("times", {}).get(self.from_, {}))


class SetObjective(Edit):
    objective: Objective | None

    def apply(self, draft: Draft) -> Done:
        before = {"aim": draft.shop.get("objective")}
        draft.take(changed(draft.shop, objective=self.objective))
        return Done(f"Change the {differences(before, {'aim': self.objective})}")


class AcceptReading(Edit):
    def apply(self, draft: Draft) -> Done:
        draft.state = draft.state._replace(doubts=[])
        return Done("Accept the reading of the export, despite its doubts")


def _require_free(draft: Draft, name: str, noun: str, field: str) -> None:
    def is_taken(name: str) -> bool:
        return name in draft.rows("machines") or draft.has("resources", name) or draft.has("skills", name)

    require_new(name, is_taken, noun, field)


def _rename(draft: Draft, noun: str, old: str, new: str) -> None:
    _require_free(draft, new, noun, "name")
    rename(draft, noun, old, new)


def _set_skills(draft: Draft, member: str, names: list[str]) -> None:
    """A skill that nobody has any more is gone."""
    members = {skill["name"]: skill["members"] for skill in draft.rows("skills")}
    lost = {name for name, own in members.items() if member in own and name not in names}
    members |= {name: [one for one in members[name] if one != member] for name in lost}
    members |= {name: list(dict.fromkeys([*members.get(name, ()), member])) for name in names}
    draft.replace("skills", ({"name": name, "members": own} for name, own in members.items() if own))
    draft.affects_all |= bool(lost)
    for task in list(draft.rows("tasks")) if lost else ():
        if not is_reported(task) and not lost.isdisjoint((task.get("actual") or {}).get("staff", ())):
            set_actual(draft, task, None)


def _drop_subject(draft: Draft, name: str) -> None:
    for table in (table for table in _WITH_SUBJECTS if table in draft.shop):
        rows = (row for row in draft.rows(table) if row.get("for") != [name])
        draft.replace(table, (changed(row, **{"for": _others(row, name)}) for row in rows))
    draft.affects_all = True


def _others(row: Record, name: str) -> list[str] | None:
    return [one for one in row["for"] if one != name] if row.get("for") else None
