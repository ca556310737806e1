"""Functions in users' own files. A plug-in travels to workers as source, so they need no shared disk."""

import ast
import importlib.util
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from factorsim.catalogue.keys import digest
from factorsim.errors import InputError, suggest


class SourceFile(NamedTuple):
    module: str
    path: str
    text: str


@dataclass(frozen=True)
class Plugin:
    """`sources` holds the user's file, and then the modules and packages beside it that it imports."""

    sources: tuple[SourceFile, ...]
    name: str

    @cached_property
    def version(self) -> str:
        return digest([source.text for source in self.sources])

    @property
    def files(self) -> list[str]:
        return [source.path for source in self.sources]

    @property
    def function(self) -> Callable[..., Any]:
        module = _module(self.sources)
        function = getattr(module, self.name, None)
        if not callable(function):
            own = [name for name, item in vars(module).items() if getattr(item, "__module__", "") == module.__name__]
            raise InputError(f"{self.sources[0].path} has no function '{self.name}'. {suggest(self.name, own)}")
        return function


def explain(error: BaseException, files: list[str]) -> str:
    """An exception in one line, with the last place in the user's files that it passed."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


class _Importer(MetaPathFinder, Loader):
    """Imports modules from the text that their results are keyed by, whatever the disk holds by now."""

    def __init__(self, sources: list[SourceFile]) -> None:
        self.sources = {source.module: source for source in sources}

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        return ModuleSpec(name, self, is_package=self.sources[name].path.endswith("__init__.py"))

    def exec_module(self, module: ModuleType) -> None:
        _, module.__file__, text = self.sources[module.__name__]
        exec(compile(text, module.__file__, "exec"), vars(module))


@cache
def _module(sources: tuple[SourceFile, ...]) -> ModuleType:
    # The file itself gets a private name, so that one called `random.py` shadows nothing.
    main = sources[0]._replace(module=f"factorsim_plugin_{digest(sources)}")
    sys.meta_path.insert(0, _Importer([main, *sources[1:]]))
    for source in sources[1:]:
        sys.modules.pop(source.module, None)
    try:
        return importlib.import_module(main.module)
    except (Exception, SystemExit) as error:
        problem = explain(error, [source.path for source in sources])
        raise InputError(f"{main.path} fails to import: {problem}. Mend the file.") from None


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
    installed = any(Path(entry, top, "__init__.py").is_file() for entry in sys.path if Path(entry).resolve() != folder)
    return SourceFile(module, str(path / "__init__.py"), "") if path.is_dir() and not installed else None


def read_plugin(reference: str, folder: Path) -> Plugin:
    """From `file.py:function`, with the file relative to `folder`."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"'{reference}' should have the form my_file.py:my_function.")
    path = (folder / Path(file).expanduser()).resolve()
    sources, seen = [_read("", path)], set()
    for source in sources:  # the list grows as imports are followed
        for module in _imported(source):
            if module not in seen and (found := _beside(module, path.parent)):
                sources.append(found)
            seen.add(module)
    return Plugin(tuple(sources), name)
