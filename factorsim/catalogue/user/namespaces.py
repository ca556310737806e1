"""Running a user's file with its own helper modules, whatever other files or the caller have imported."""

import importlib
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, NamedTuple

from factorsim import activity
from factorsim.catalogue.faults import explain
from factorsim.catalogue.keys import digest
from factorsim.errors import InputError

# Modules, warning filters and global generators belong to the process, so its threads take turns at users' code.
USER_CODE_LOCK = threading.RLock()


class SourceFile(NamedTuple):
    module: str
    path: str
    text: str


class Namespace(MetaPathFinder, Loader):
    """Imports modules from the text that their results are keyed by, whatever the disk holds by now.

    The helpers, and the `folders` that the file adds to sys.path, are visible only while its code runs.
    """

    def __init__(self, sources: tuple[SourceFile, ...]) -> None:
        # The file itself gets a private name, so that one called `random.py` shadows nothing.
        self._main = sources[0]._replace(module=f"factorsim_plugin_{digest(sources)}")
        self._sources = {source.module: source for source in (self._main, *sources[1:])}
        self._helpers = [source.module for source in sources[1:]]
        self._loaded: dict[str, ModuleType] = {}
        self.folders: list[str] = []

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name not in self._sources:
            return None
        return ModuleSpec(name, self, is_package=self._sources[name].path.endswith("__init__.py"))

    def exec_module(self, module: ModuleType) -> None:
        _, module.__file__, text = self._sources[module.__name__]
        exec(compile(text, module.__file__, "exec"), vars(module))

    def _take_helpers(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self._helpers if name in sys.modules}

    @contextmanager
    def active(self) -> Iterator[None]:
        with USER_CODE_LOCK:
            outside, path = self._take_helpers(), sys.path[:]
            sys.modules.update(self._loaded)
            sys.meta_path.insert(0, self)
            sys.path[:0] = self.folders
            try:
                yield
            finally:
                self.folders = list(dict.fromkeys(entry for entry in sys.path if entry not in path))
                sys.path[:] = path
                sys.meta_path.remove(self)
                self._loaded = self._take_helpers()
                sys.modules.update(outside)

    @cached_property
    def module(self) -> ModuleType:
        try:
            with activity.doing(f"importing {self._main.path}"), self.active():
                return importlib.import_module(self._main.module)
        except (Exception, SystemExit) as error:
            problem = explain(error, [source.path for source in self._sources.values()])
            fix = "Install the package, or mend the file" if isinstance(error, ModuleNotFoundError) else "Mend the file"
            raise InputError(f"{self._main.path} fails to import: {problem}. {fix}.") from None


@cache
def namespace(sources: tuple[SourceFile, ...]) -> Namespace:
    return Namespace(sources)
