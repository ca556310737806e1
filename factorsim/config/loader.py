"""Finding a config, applying a reading and `--set`, and validating the result."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from factorsim.config.document import Document, Key, parse, read_text
from factorsim.config.schema import Config
from factorsim.errors import InputError, suggest

M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Request:
    """What to run: a config and the command line's changes to it."""

    config: str
    reps: int | None = None
    seed: int | None = None
    where: Mapping[str, list[Any]] = field(default_factory=dict)
    estimators: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: str | None = None
    data: str | None = None
    quick: bool = False

    def arguments(self) -> list[str]:
        """The arguments of `factorsim run` that repeat this request from any folder."""
        path = locate(self.config)
        words = [path.stem if path.resolve().parent == shipped_folder().resolve() else str(path.resolve())]
        single = {
            "--reps": self.reps,
            "--seed": self.seed,
            "--reading": self.reading,
            "--estimators": ",".join(self.estimators) or None,
            "--data": self.data and Path(self.data).resolve(),
        }
        pairs = [(flag, str(value)) for flag, value in single.items() if value is not None]
        pairs += [("--where", f"{axis}={','.join(map(str, values))}") for axis, values in self.where.items()]
        pairs += [("--set", f"{key}={json.dumps(value, default=str)}") for key, value in self.settings.items()]
        return words + [word for pair in pairs for word in pair] + ["--quick"] * self.quick


@dataclass(frozen=True)
class Loaded:
    path: Path
    document: Document
    config: Config


def shipped_folder() -> Path:
    """Inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "configs" if (package / "configs").is_dir() else package.parent / "configs"


def shipped_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped_folder().glob("*.yaml"))}


def locate(config: str) -> Path:
    path, shipped = Path(config), shipped_configs()
    if path.is_file():
        return path
    if path.parent in (Path(), Path("configs")) and path.name.removesuffix(".yaml") in shipped:
        return shipped[path.name.removesuffix(".yaml")]
    raise InputError(f"{config}: neither a file nor a shipped config. {suggest(path.stem, shipped)}")


def _assign(document: Document, key: Key, value: Any, source: Document, origin: Key) -> None:
    """Mappings merge, null deletes, and anything else replaces. A new method drops the old one's parameters."""
    if len(key) > 1 and key[0] == "estimators" and isinstance(names := document.tree.get("estimators"), list):
        document.tree["estimators"] = {str(name).rpartition(":")[2]: name for name in names}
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
            _assign(document, (*key, *name.split(".")), item, source, (*origin, name))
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
    key = tuple(step for step in first["loc"] if "[" not in str(step))
    if first["type"] == "extra_forbidden":
        problem = f"unknown key. {suggest(key[-1], _fields_at(model, key[:-1]))}"
    elif first["type"] == "missing":
        problem = "this key is required. Add it."
    else:
        message = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
        if first["type"] in ("model_type", "dict_type"):
            message = "should be a mapping of keys to values"
        problem = f"{message}, but is {first['input']!r:.80}."
    raise document.error((*prefix, *key), problem)


def load(request: Request) -> Loaded:
    path = locate(request.config)
    document = parse(read_text(path), str(path))
    if not isinstance(document.tree, dict):
        raise InputError(
            f"{path}: a config is a mapping with keys such as dgp, estimators and metrics. See the config 'example'."
        )
    written = validate(Config, document.tree, document)

    if request.reading is not None:
        if request.reading not in written.readings:
            problem = f"there is no reading '{request.reading}'. {suggest(request.reading, written.readings)}"
            raise document.error(("readings",), problem)
        original = Document(document.name, places=dict(document.places))
        for name, value in written.readings[request.reading].items():
            _assign(document, tuple(name.split(".")), value, original, ("readings", request.reading, name))
    for name, value in request.settings.items():
        _assign(document, tuple(name.split(".")), value, Document(f"{path}, --set {name}"), ())
    changed = validate(Config, document.tree, document)
    reps = min(changed.quick.reps, changed.reps) if request.quick and request.reps is None else request.reps
    for name, value in (("reps", reps), ("seed", request.seed)):
        if value is not None:
            _assign(document, (name,), value, Document(f"{path}, --{name}"), ())
    return Loaded(path, document, validate(Config, document.tree, document))
