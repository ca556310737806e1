"""Finding a config, applying a reading and `--set`, and validating the result."""

import json
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from factorsim.catalogue.keys import canonical
from factorsim.config.document import Document, Key, parse, plain, read_text
from factorsim.config.fields import listed
from factorsim.config.schema import Config, bare_names, label_of
from factorsim.config.shipped import is_shipped, locate
from factorsim.errors import InputError, suggest

M = TypeVar("M", bound=BaseModel)


def selection(where: Mapping[str, Any] | None) -> dict[str, list[Any]]:
    return {axis: listed(values) for axis, values in plain(where or {}).items()}


@dataclass(frozen=True)
class Request:
    """What to run: a config and the command line's changes to it.

    A config from Python is a mapping. Its paths are relative to `home`.
    With `draw_only` no estimator will run, so none has to suit the panels.
    """

    config: str | Path | Mapping[str, Any]
    _: KW_ONLY
    reps: int | None = None
    seed: int | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    estimators: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: str | None = None
    data: str | Path | None = None
    quick: bool = False
    precision: float | Mapping[str, float] | None = None
    time_limit: float | None = None
    home: Path = Path()
    draw_only: bool = False

    def __post_init__(self) -> None:
        """Python's callers may give numpy's numbers, paths and tuples. From here on they are a config's values."""
        for name in ("reps", "seed", "precision", "time_limit", "data"):
            object.__setattr__(self, name, plain(getattr(self, name)))
        object.__setattr__(self, "where", selection(self.where))
        if isinstance(self.config, Path):
            object.__setattr__(self, "config", str(self.config))

    def arguments(self) -> list[str]:
        """The arguments of `factorsim run` that repeat this request from any folder; none if only Python can."""
        python = Document("")
        settings = python.adopt(self.settings)
        if not isinstance(self.config, str) or python.objects:
            return []
        path, _ = locate(self.config)
        if isinstance(self.precision, Mapping):
            settings["precision"] = dict(self.precision)
        words = [path.stem if is_shipped(path) else str(path.resolve())]
        single = {
            "--reps": self.reps,
            "--seed": self.seed,
            "--reading": self.reading,
            "--precision": None if "precision" in settings and isinstance(self.precision, Mapping) else self.precision,
            "--time-limit": self.time_limit,
            "--estimators": ",".join(self.estimators) or None,
            "--data": self.data and Path(self.data).resolve(),
        }
        pairs = [(flag, str(value)) for flag, value in single.items() if value is not None]
        pairs += [("--where", f"{axis}={','.join(map(str, values))}") for axis, values in self.where.items()]
        pairs += [("--set", f"{key}={json.dumps(value)}") for key, value in settings.items()]
        words += [word for pair in pairs for word in pair]
        return [*words, "--quick"] if self.quick else words


@dataclass(frozen=True)
class Loaded:
    """`notes` say how the config differs from the file that was asked for."""

    path: Path
    document: Document
    config: Config
    notes: tuple[str, ...] = ()


def _fields_at(model: Any, key: tuple[Any, ...]) -> list[str]:
    def models(annotation: Any) -> list[Any]:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return [annotation]
        return [found for inner in get_args(annotation) for found in models(inner)]

    for step in key:
        if step in model.model_fields:
            model = next(iter(models(model.model_fields[step].annotation)), model)
    return list(model.model_fields)


def validate(model: type[M], tree: Any, document: Document, prefix: Key = ()) -> M:
    """The model, or the first of pydantic's complaints as a message with a place and a fix."""
    try:
        return model.model_validate(tree)
    except ValidationError as error:
        # A misspelt key also makes the right one missing: name the cause.
        first = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    key = tuple(step for step in first["loc"] if "[" not in str(step) and step != "constrained-float")
    if first["type"] == "extra_forbidden":
        problem = f"unknown key. {suggest(key[-1], _fields_at(model, key[:-1]))}"
    elif first["type"] == "missing":
        problem = "this key is required. Add it."
    else:
        message = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
        if first["type"] in ("model_type", "dict_type"):
            message = "should be a mapping of keys to values"
        elif first["type"] == "string_pattern_mismatch":
            message = "names a file, so it should hold only letters, digits and _ . -"
        problem = f"{message}, but is {first['input']!r:.80}."
    raise document.error((*prefix, *key), problem)


def _read(request: Request) -> tuple[Path, Document, list[str]]:
    if isinstance(request.config, Mapping):
        document = Document("the config")
        document.tree = document.adopt(request.config)
        return request.home / "study.yaml", document, []
    path, stands_in = locate(str(request.config))
    note = f"There is no file {request.config} here, so this is the shipped config '{path.stem}'."
    notes = [note] if stands_in else []
    return path, parse(read_text(path), str(path)), notes


def load(request: Request) -> Loaded:
    path, document, notes = _read(request)
    if not isinstance(document.tree, dict):
        raise InputError(
            f"{path}: a config is a mapping with keys such as dgp, estimators and metrics. See the config 'example'."
        )
    written = validate(Config, document.tree, document)

    if request.reading is not None:
        if request.reading not in written.readings:
            problem = f"there is no reading '{request.reading}'. {suggest(request.reading, written.readings)}"
            raise document.error(("readings",), problem)
        original, changes = Document(document.name, places=dict(document.places)), written.readings[request.reading]
        notes.append(f"Reading '{request.reading}': {in_words(changes)}.")
        for name, value in changes.items():
            assign(document, tuple(name.split(".")), value, original, ("readings", request.reading, name))
    settings = document.adopt(request.settings)
    for name, value in document.adopt(settings).items():  # a copy, since a later key may change an earlier value
        assign(document, tuple(name.split(".")), value, Document(f"{document.name}, --set {name}"), ())
    changed = validate(Config, document.tree, document)
    if request.seed not in (None, changed.seed):
        settings["seed"] = request.seed
    if settings:
        notes.append(f"Changed from the config: {in_words(settings)}.")
    reps = min(changed.quick.reps, changed.reps) if request.quick and request.reps is None else request.reps
    flags = {"reps": reps, "seed": request.seed, "precision": request.precision, "time_limit": request.time_limit}
    for name, value in flags.items():
        if value is not None:
            document.tree.pop(name, None)
            assign(document, (name,), value, Document(f"{document.name}, --{name.replace('_', '-')}"), ())
    return Loaded(path, document, validate(Config, document.tree, document), tuple(notes))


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
