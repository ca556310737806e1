"""The files of `factorsim advise --out`."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from factorsim.advice.race import PANEL_FILE, Race
from factorsim.empirical.preview import save_panel
from factorsim.errors import InputError
from factorsim.report.csvfiles import to_csv
from factorsim.store.files import ensure_writable, replace_files

FILES = ["worlds.csv", "rules.csv", "bands.csv", "worlds.png", "worlds.pdf", "advice.json", "race.yaml", PANEL_FILE]


def open_folder(folder: Path, source: str) -> None:
    """`source` names the panel's own file, which must survive."""
    if Path(source).is_file() and any((folder / name).exists() and (folder / name).samefile(source) for name in FILES):
        raise InputError(f"{source}: the results would overwrite this file. Choose another --out.")
    ensure_writable(folder)


def _csv(table: pd.DataFrame) -> str:
    flat = table.reset_index()
    return to_csv([flat.columns, *flat.itertuples(index=False)])


def _config(race: Race) -> str:
    """A function object has no spelling in YAML, so a comment stands for it."""
    named = {label: rule for label, rule in race.rules.items() if isinstance(rule["method"], str)}
    comments = ["The race of `factorsim advise`. Rerun it with `factorsim run race.yaml`."]
    comments += [f"To race {label!r} too, add it as file.py:function." for label in race.rules if label not in named]
    config = replace(race, rules=named).config()
    body = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)
    return "".join(f"# {comment}\n" for comment in comments) + body


def write_files(folder: Path, tables: Mapping[str, pd.DataFrame], race: Race, facts: Mapping[str, Any]) -> list[Path]:
    from factorsim.advice.picture import picture_files  # matplotlib is slow to import

    open_folder(folder, race.panel.source)
    files: dict[str, str | bytes] = {f"{name}.csv": _csv(table) for name, table in tables.items()}
    files |= picture_files(tables["worlds"], tables["bands"], "worlds")
    files |= {"advice.json": json.dumps(facts, indent=2) + "\n", "race.yaml": _config(race)}
    replace_files(folder, files, [PANEL_FILE])
    save_panel(race.panel, folder / PANEL_FILE)
    return [folder / name for name in FILES]
