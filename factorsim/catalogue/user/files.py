"""Functions in users' own files. A plug-in travels to workers as source, so they need no shared disk."""

import ast
import importlib.util
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from factorsim.catalogue.keys import digest
from factorsim.catalogue.methods import UsersMethod
from factorsim.catalogue.user.fingerprint import installed
from factorsim.catalogue.user.namespaces import SourceFile, namespace
from factorsim.errors import InputError, suggest


@dataclass(frozen=True)
class FilePlugin(UsersMethod):
    """`sources` holds the user's file, and then the user's modules and packages that it imports.

    `place` tells it from a copy in another folder, which may read other files beside it. Only a study that names
    both sets it, so that moving a folder changes no key.
    """

    sources: tuple[SourceFile, ...]
    name: str
    place: str = ""

    @cached_property
    def version(self) -> str:
        texts = [source.text for source in self.sources]
        return digest(texts, self.place) if self.place else digest(texts)

    @property
    def files(self) -> list[str]:
        return [source.path for source in self.sources]

    @property
    def function(self) -> Callable[..., Any]:
        module = namespace(self.sources).module
        function = getattr(module, self.name, None)
        if not callable(function):
            own = [name for name, item in vars(module).items() if getattr(item, "__module__", "") == module.__name__]
            raise InputError(f"{self.sources[0].path} has no function '{self.name}'. {suggest(self.name, own)}")
        return function

    def active(self) -> AbstractContextManager[None]:
        return namespace(self.sources).active()

    def __reduce__(self) -> tuple[Any, ...]:
        """What is read off the function holds the user's types, and cannot travel. A worker reads it once."""
        return _plugin, (self.sources, self.name, self.place)


@cache
def _plugin(sources: tuple[SourceFile, ...], name: str, place: str) -> FilePlugin:
    return FilePlugin(sources, name, place)


def _read(module: str, path: Path) -> SourceFile:
    try:
        text = importlib.util.decode_source(path.read_bytes())
        ast.parse(text)
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}). The path is relative to the config.") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}. Mend the file.") from None
    return SourceFile(module, str(path), text)


def _imported(source: SourceFile) -> Iterator[str]:
    """Every module that the source may import, with the packages that hold it."""
    package = source.module.split(".")[: None if source.path.endswith("__init__.py") else -1]
    for node in ast.walk(ast.parse(source.text)):
        match node:
            case ast.Call(
                ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
                [ast.Constant(str(name)), *_],
            ) if all(part.isidentifier() for part in name.split(".")):
                node = ast.Import([ast.alias(name)])
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = []
            if isinstance(node, ast.ImportFrom):
                base = package[: len(package) + 1 - node.level] if node.level else []
                base += node.module.split(".") if node.module else []
            for alias in node.names:
                parts = [*base, *alias.name.split(".")]
                yield from (".".join(parts[: length + 1]) for length in range(len(parts)))


def _beside(module: str, folder: Path) -> SourceFile | None:
    top, path = module.partition(".")[0], folder.joinpath(*module.split("."))
    if top == "factorsim" or top in sys.stdlib_module_names:
        return None
    for file in (path / "__init__.py", path.with_suffix(".py")):
        if file.is_file():
            return _read(module, file)
    # A bare folder is a package too, unless it merely shares its name with an installed one.
    taken = any(Path(entry, top, "__init__.py").is_file() for entry in sys.path if Path(entry).resolve() != folder)
    return SourceFile(module, str(path / "__init__.py"), "") if path.is_dir() and not taken else None


def _sources(path: Path, folders: list[Path]) -> tuple[SourceFile, ...]:
    sources, seen = [_read("", path)], set()
    for source in sources:  # the list grows as imports are followed
        for module in _imported(source):
            if module not in seen and (found := next(filter(None, (_beside(module, one) for one in folders)), None)):
                sources.append(found)
            seen.add(module)
    return tuple(sources)


def _added_folders(sources: tuple[SourceFile, ...]) -> list[Path]:
    """The folders of plain Python that the file puts on sys.path. What it imported from them is forgotten."""
    before = set(sys.modules)
    with suppress(InputError):  # it is raised again when the function is looked up
        _ = namespace(sources).module
    added = (Path(entry).resolve() for entry in namespace(sources).folders)
    folders = [folder for folder in added if not installed(str(folder))]
    for name in set(sys.modules) - before if folders else []:
        if any(_beside(name, folder) for folder in folders):
            del sys.modules[name]
    return folders


def is_reference(name: object) -> bool:
    """Is it meant to name a user's function, as `file.py:function` does, and not a built-in?"""
    return isinstance(name, str) and (":" in name or name.endswith(".py"))


def read_plugin(reference: str, folder: Path) -> FilePlugin:
    """From `file.py:function`, with the file relative to `folder`."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"'{reference}' should have the form my_file.py:my_function.")
    path = (folder / Path(file).expanduser()).resolve()
    return FilePlugin(_sources(path, [path.parent, *_added_folders(_sources(path, [path.parent]))]), name)
