"""Changing a config by dotted keys, as a reading and `--set` do."""

import json
from collections.abc import Mapping
from typing import Any

from factorsim.catalogue.keys import canonical
from factorsim.config.document import Document, Key
from factorsim.config.schema import bare_names, label_of
from factorsim.errors import InputError, suggest


def in_words(changes: Mapping[str, Any]) -> str:
    """By key and value, for the notes under a table."""
    written = {key: json.dumps(canonical(value), ensure_ascii=False).replace('"', "") for key, value in changes.items()}
    return "; ".join(f"{key} removed" if changes[key] is None else f"{key} = {text}" for key, text in written.items())


def _spell_out(tree: dict[str, Any], key: Key) -> Key:
    """Replace a short form that the key reaches into by the full one. Returns the key into that."""
    if len(key) < 2:
        return key
    section, entry, *inner = key
    numbered = str(entry).isdigit()
    if section in ("estimators", "metrics") and numbered and isinstance(tree.get(section), str):
        tree[section] = [tree[section]]
    names = bare_names(tree.get("estimators")) if section == "estimators" else []
    if not names or (numbered and (not inner or int(entry) >= len(names))):
        return key
    by_label: dict[str, list[str]] = {}
    for name in names:
        by_label.setdefault(label_of(name), []).append(name)
    tree["estimators"] = {label: same[0] if len(same) == 1 else same for label, same in by_label.items()}
    return (section, label_of(names[int(entry)]) if numbered else entry, *inner)


def assign(document: Document, key: Key, value: Any, source: Document, origin: Key) -> None:
    """Mappings merge, null deletes, and anything else replaces. A new method drops the old one's parameters."""
    key = _spell_out(document.tree, key)
    parent = document.tree
    for depth, step in enumerate(key):
        if isinstance(parent, list) and str(step).isdigit() and int(step) < len(parent):
            step = int(step)
            key = (*key[:depth], step, *key[depth + 1 :])
        elif not isinstance(parent, dict):
            reach = (
                f"a list: number its entries from 0 to {len(parent) - 1}" if isinstance(parent, list) else "one value"
            )
            raise InputError(f"{source.place(origin)}: '{'.'.join(map(str, key[:depth]))}' is {reach}.")
        if depth < len(key) - 1:
            inner = parent[int(step)] if isinstance(parent, list) else parent.get(step)
            if inner is None or isinstance(inner, str):  # a bare name is short for a mapping
                parent[step] = {"method" if key[0] == "estimators" else "name": inner} if inner else {}
                document.places.setdefault(key[: depth + 1], source.place(origin))
            parent = parent[step]

    old = parent[int(key[-1])] if isinstance(parent, list) else parent.get(key[-1])
    if isinstance(value, dict) and isinstance(old, dict) and value and not {"method", "name"} & set(value):
        for name, item in value.items():
            assign(document, (*key, *name.split(".")), item, source, (*origin, name))
        return
    if value is None:
        if isinstance(parent, dict) and key[-1] not in parent:
            raise InputError(f"{source.place(origin)}: there is no '{key[-1]}' to delete. {suggest(key[-1], parent)}")
        del parent[key[-1]]
        return
    parent[key[-1]] = value
    inherited = {(*key, *k[len(origin) :]): v for k, v in source.places.items() if k[: len(origin)] == origin}
    kept = {k: v for k, v in document.places.items() if k[: len(key)] != key}
    document.places = kept | {key: source.place(origin)} | inherited
