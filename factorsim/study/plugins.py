"""Functions in users' own files. A plug-in travels to workers as source, so they need no shared disk."""

import ast
import importlib.util
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from factorsim.errors import InputError, suggest
from factorsim.study.keys import digest


@dataclass(frozen=True)
class Plugin:
    """`files` holds (path, source) for the neighbouring modules that the file imports, then for the file."""

    files: tuple[tuple[str, str], ...]
    name: str

    @cached_property
    def version(self) -> str:
        return digest([source for _, source in self.files])

    @property
    def function(self) -> Callable[..., Any]:
        module = _module(self.files)
        function = getattr(module, self.name, None)
        if not callable(function):
            own = [name for name, item in vars(module).items() if getattr(item, "__module__", "") == module.__name__]
            raise InputError(f"{self.files[-1][0]} has no function '{self.name}'. {suggest(self.name, own)}")
        return function


def explain(error: BaseException, files: list[str]) -> str:
    """An exception in one line, with the last place in the user's files that it passed."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


@cache
def _module(files: tuple[tuple[str, str], ...]) -> ModuleType:
    folder = str(Path(files[-1][0]).parent)
    if folder not in sys.path:
        sys.path.append(folder)
    for path, source in files:
        # The file itself gets a private name, so that one called `random.py` shadows nothing.
        module = ModuleType(f"factorsim_plugin_{digest(files)}" if path == files[-1][0] else Path(path).stem)
        module.__file__ = path
        sys.modules[module.__name__] = module
        try:
            exec(compile(source, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"{path} fails to import: {explain(error, [path])}. Mend the file.") from None
    return module


def _gather(path: Path, found: dict[str, str], visiting: frozenset[Path]) -> None:
    try:
        source = importlib.util.decode_source(path.read_bytes())
        tree = ast.parse(source)
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}). The path is relative to the config.") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}. Mend the file.") from None
    for node in ast.walk(tree):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        names += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
        for name in names:
            neighbour = path.with_name(f"{name}.py")
            unseen = neighbour not in visiting and str(neighbour) not in found
            if unseen and name not in sys.stdlib_module_names and neighbour.is_file():
                _gather(neighbour, found, visiting | {neighbour})
    found[str(path)] = source


def read_plugin(reference: str, folder: Path) -> Plugin:
    """From `file.py:function`, with the file relative to `folder`."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"'{reference}' should have the form my_file.py:my_function.")
    path = (folder / Path(file).expanduser()).resolve()
    found: dict[str, str] = {}
    _gather(path, found, frozenset([path]))
    return Plugin(tuple(found.items()), name)
