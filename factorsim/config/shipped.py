"""The studies that come with factorsim. Each is known by its file's stem, whichever folder of configs/ holds it."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from factorsim.config.document import parse, read_text
from factorsim.errors import InputError, suggest

_PACKAGE = Path(__file__).parents[1]
# Inside the package when installed from a wheel, and beside it in a checkout.
FOLDER = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
TEMPLATES = FOLDER / "new"


@dataclass(frozen=True)
class Shipped:
    path: Path

    @cached_property
    def _keys(self) -> dict[str, Any]:
        return dict(parse(read_text(self.path), str(self.path)).tree)

    @property
    def title(self) -> str:
        return str(self._keys["title"])

    @property
    def needs_data(self) -> bool:
        return "data" in self._keys

    @property
    def readings(self) -> list[str]:
        return list(self._keys.get("readings", {}))

    @property
    def files(self) -> dict[str, Path]:
        """Those that it names, by the path that it gives: its printed numbers, and its own methods."""
        references = (text.rpartition(":")[0] for text in _texts(self._keys))
        beside = {name: self.path.parent / name for name in references if name.endswith(".py")}
        printed = self._keys.get("published")
        return beside | ({printed: FOLDER / printed} if printed else {})


def _texts(tree: Any) -> list[str]:
    if isinstance(tree, dict):
        return _texts([*tree, *tree.values()])
    if isinstance(tree, list):
        return [text for item in tree for text in _texts(item)]
    return [tree] if isinstance(tree, str) else []


@cache
def studies() -> dict[str, Shipped]:
    paths = (path for path in FOLDER.rglob("*.yaml") if path.parent != TEMPLATES)
    return {path.stem: Shipped(path) for path in sorted(paths, key=lambda path: path.stem)}


def is_shipped(path: Path) -> bool:
    return path.stem in studies() and path.resolve() == studies()[path.stem].path.resolve()


def locate(config: str) -> tuple[Path, bool]:
    """The file that a path or a name means, and whether it only stands in for one that the user may have meant.

    Before 0.3.0 every study lay directly in configs/, and those paths still lead to it.
    """
    path, name = Path(config), Path(config).name.removesuffix(".yaml")
    if path.is_file():
        return path, False
    if name in studies():
        shipped = studies()[name].path
        inside = shipped.relative_to(FOLDER)
        if path.parent != Path() and (path.parent / inside).is_file():
            return path.parent / inside, False
        if path.parent in (Path(), Path("configs"), Path("configs") / inside.parent):
            return shipped, config != name and path.parent.is_dir()
    raise InputError(f"{config}: neither a file nor a shipped config. {suggest(path.stem, studies())}")
