"""Finding a config, applying a reading and `--set`, and validating the result."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from factorsim.config.changes import assign, in_words
from factorsim.config.document import Document, Key, parse, read_text
from factorsim.config.schema import Config
from factorsim.errors import InputError, suggest

M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Request:
    """What to run: a config and the command line's changes to it.

    A config from Python is a mapping. Its paths are relative to `home`.
    With `draw_only` no estimator will run, so none has to suit the panels.
    """

    config: str | Mapping[str, Any]
    reps: int | None = None
    seed: int | None = None
    where: Mapping[str, list[Any]] = field(default_factory=dict)
    estimators: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    reading: str | None = None
    data: str | None = None
    quick: bool = False
    precision: float | Mapping[str, float] | None = None
    time_limit: float | None = None
    home: Path = Path()
    draw_only: bool = False

    def arguments(self) -> list[str]:
        """The arguments of `factorsim run` that repeat this request from any folder; none if only Python can."""
        python = Document("")
        settings = python.adopt(self.settings)
        if not isinstance(self.config, str) or python.objects:
            return []
        path = locate(self.config)
        if isinstance(self.precision, Mapping):
            settings["precision"] = dict(self.precision)
        words = [path.stem if path.resolve().parent == shipped_folder().resolve() else str(path.resolve())]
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
        return words + [word for pair in pairs for word in pair] + ["--quick"] * self.quick


@dataclass(frozen=True)
class Loaded:
    """`notes` say how the config differs from the file that was asked for."""

    path: Path
    document: Document
    config: Config
    notes: tuple[str, ...] = ()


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
    if not isinstance(request.config, str):
        document = Document("the config")
        document.tree = document.adopt(request.config)
        return request.home / "study.yaml", document, []
    path = locate(request.config)
    fell_back = request.config != path.stem and not Path(request.config).is_file()
    notes = [f"There is no file {request.config} here, so this is the shipped config '{path.stem}'."] * fell_back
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
            assign(
                document, (name,), document.adopt(value), Document(f"{document.name}, --{name.replace('_', '-')}"), ()
            )
    return Loaded(path, document, validate(Config, document.tree, document), tuple(notes))
