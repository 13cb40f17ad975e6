"""How one JSON document differs from another, so that a revision takes only as much room as it changes.

A delta is `{"is": value}`; or `{"fields": {key: delta}, "keys": [...]}`, with the keys only where they have changed;
or `{"items": [...]}`, each a range `[first, stop]` of the old list, or a delta with the place `"of"` the old item.
"""

from typing import Any

Delta = dict[str, Any]

_NAMING_FIELDS = ("name", "task")


def delta_of(old: Any, new: Any) -> Delta:
    if isinstance(old, dict) and isinstance(new, dict):
        changed = (key for key, value in new.items() if key not in old or not _is_same(old[key], value))
        fields = {key: delta_of(old.get(key), new[key]) for key in changed}
        return {"fields": fields} | ({} if list(old | fields) == list(new) else {"keys": list(new)})
    if isinstance(old, list) and isinstance(new, list) and old and isinstance(old[0], dict):
        return {"items": _items(old, new)}
    return {"is": new}


def patched(old: Any, delta: Delta) -> Any:
    if "fields" in delta:
        new = old | {key: patched(old.get(key), inner) for key, inner in delta["fields"].items()}
        return {key: new[key] for key in delta["keys"]} if "keys" in delta else new
    if "items" not in delta:
        return delta["is"]
    items: list[Any] = []
    for item in delta["items"]:
        items += old[item[0] : item[1]] if isinstance(item, list) else [patched(old[item.get("of", 0)], item)]
    return items


def _items(old: list[Any], new: list[Any]) -> list[Any]:
    items: list[Any] = []
    places, expected = {_name_of(item): at for at, item in enumerate(old)}, 0
    for item in new:
        at = expected if expected < len(old) and _is_same(old[expected], item) else places.get(_name_of(item))
        if at is None:
            items.append({"is": item})
            continue
        if not _is_same(old[at], item):
            items.append({"of": at, **delta_of(old[at], item)})
        elif at == expected and items and isinstance(items[-1], list):
            items[-1][1] += 1
        else:
            items.append([at, at + 1])
        expected = at + 1
    return items


def _name_of(item: Any) -> object:
    """A row without a name is known by what it says."""
    if isinstance(item, dict):
        for field in _NAMING_FIELDS:
            if isinstance(name := item.get(field), str):
                return name
    return repr(item)


def _is_same(old: Any, new: Any) -> bool:
    return old is new or bool(old == new)
