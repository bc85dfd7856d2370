"""Merges one tree over another: a spec over the files that it extends, or a scenario over its base case."""

import unicodedata

from pumpspec.data.fittings import fitting_types
from pumpspec.messages import msg
from pumpspec.spec.diagnostics import KeyPath, Place, invalid, quote
from pumpspec.spec.reading.nodes import Items, Keys, Scalar, TreeNode

# The lists whose items have a `name`. A mapping of names that is merged over one changes those items alone.
NAMED_LISTS = ("pipes", "fittings", "pumps", "consumers", "items")


def merge(under: TreeNode | None, over: TreeNode, path: KeyPath = ()) -> TreeNode:
    """Return `over` merged onto `under`. Mappings merge key by key, a list or a value replaces, and `null` removes.

    A mapping over one of the `NAMED_LISTS` merges into the items that it names. Raises `Invalid` if a name fits no
    item, or several. `path` is that of `over` in its file.
    """
    if isinstance(over, Items):
        return Items(over.place, [merge(None, item) for item in over.items])
    if isinstance(over, Scalar):
        return over
    if isinstance(under, Items) and _is_named_list(path):
        return _merge_by_name(under, over, path)
    merged = under.without() if isinstance(under, Keys) else Keys(over.place)
    merged.place = over.place
    for key, value in over.values.items():
        # A key that is left empty and has nothing to remove is probably unfinished, so it stays to be reported.
        if isinstance(value, Scalar) and value.is_null and (value.text or key in merged.values):
            merged.values.pop(key, None)
        else:
            merged.put(key, merge(merged.values.get(key), value, (*path, key)), over.key_places[key])
    return merged


def overlay(under: TreeNode | None, over: TreeNode | None, path: KeyPath = ()) -> TreeNode | None:
    """Return `over` merged onto `under` as `merge` does, but keeping each `null` for a later merge to apply."""
    if isinstance(under, Items) and isinstance(over, Keys) and _is_named_list(path):
        # The list will replace whatever it is merged over, so a `null` in it has nothing more to remove.
        return _merge_by_name(under, over, path)
    if not (isinstance(under, Keys) and isinstance(over, Keys)):
        return over or under
    merged = under.without()
    for key, value in over.values.items():
        merged.put(key, overlay(under.values.get(key), value, (*path, key)) or value, over.key_places[key])
    return merged


def _is_named_list(path: KeyPath) -> bool:
    return bool(path) and path[-1] in NAMED_LISTS


def _merge_by_name(under: Items, changes: Keys, path: KeyPath) -> Items:
    """Return a list with each of `changes` merged into the item that it names. A `null` removes the item."""
    items = dict(enumerate(under.items))
    named: set[int] = set()
    for name, change in changes.values.items():
        item_path, place = (*path, name), changes.key_places[name]
        index = _index_of(name, under, item_path, place)
        if index in named:
            raise invalid(msg("names the same item as an earlier key"), msg("join the two"), item_path, place)
        named.add(index)
        if isinstance(change, Keys):
            items[index] = merge(_as_mapping(items[index]), change, item_path)
        elif isinstance(change, Scalar) and change.is_null and change.text:
            del items[index]
        else:
            advice = msg("to remove the item, write `null`")
            raise invalid(msg("expected a mapping of the keys that differ"), advice, item_path, place)
    return Items(under.place, list(items.values()))


def _as_mapping(item: TreeNode) -> TreeNode:
    """Return an item with its keys spelt out. A single value is the bare type of a fitting."""
    return Keys(item.place, {"type": item}, {"type": item.place}) if isinstance(item, Scalar) else item


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip())


def _text_of(item: TreeNode, key: str) -> str:
    """Return the text that an item has under `key`, or an empty string."""
    mapping = _as_mapping(item)
    value = mapping.values.get(key) if isinstance(mapping, Keys) else None
    return _plain(value.text) if isinstance(value, Scalar) else ""


def _index_of(name: str, listed: Items, path: KeyPath, place: Place) -> int:
    """Return the index of the item with this `name` or else, among fittings, of this type. Raises `Invalid`."""
    names = [_text_of(item, "name") for item in listed.items]
    types = [_text_of(item, "type") for item in listed.items]
    matches = [index for index, each in enumerate(names) if each and each == _plain(name)]
    if not matches and (kind := fitting_types().get(name)):
        matches = [index for index, each in enumerate(types) if fitting_types().get(each) is kind]
    if len(matches) == 1:
        return matches[0]
    if matches:
        message = msg("{name} fits {count} items of the list", name=quote(name), count=len(matches))
        raise invalid(message, msg("give each a `name` of its own, or write the whole list"), path, place)
    known = [each for each in dict.fromkeys(own or kind for own, kind in zip(names, types, strict=True)) if each]
    advice = msg("use one of: {names}", names=", ".join(known)) if known else msg("give the item a `name` in the list")
    raise invalid(
        msg("the list that this changes has nothing named {name}", name=quote(name)),
        msg("{advice}; to add an item, write the whole list", advice=advice),
        path,
        place,
    )
