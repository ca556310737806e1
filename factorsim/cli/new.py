"""`factorsim new`, which writes a study to edit, and `factorsim schema`."""

import json
import os
import re
import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from factorsim.cli.options import shipped_names
from factorsim.errors import InputError, suggest

SCHEMA = "study.schema.json"
OWN_COLUMN = "  # mine: {method: methods.py:my_estimator}  # remove the first # to add your own column\n"
FIGURE = r"""
\begin{figure}[!htbp]\centering
\includegraphics[width=\linewidth,height=0.6\textheight,keepaspectratio]{\results/figures/@FIGURE@.pdf}
\caption{Your caption.}\label{fig:@FIGURE@}
\end{figure}
"""


def _schema() -> str:
    from factorsim.config.json_schema import config_schema, schema_text
    from factorsim.empirical.options import PanelOptions

    return schema_text(config_schema(PanelOptions))


def _opened(text: str) -> str:
    """A shipped config, with a line under `estimators` for the user's own."""

    def as_mapping(listed: re.Match[str]) -> str:
        return "estimators:\n" + "".join(f"  {name.strip()}: {{}}\n" for name in listed[1].split(","))

    text = re.sub(r"^(name:|# yaml-language-server|# Copy this).*\n", "", text, flags=re.MULTILINE)
    text = re.sub(r"^estimators: \[([^]]*)\].*\n", as_mapping, text, flags=re.MULTILINE)
    text = re.sub(r"^estimators:.*\n(?: .*\n)+", lambda block: block[0] + OWN_COLUMN, text, flags=re.MULTILINE)
    return ("# Paths under docs/ are those of factorsim's source repository.\n" if "docs/" in text else "") + text


def _files(name: str, source: str | None) -> dict[str, str]:
    from factorsim.config.document import parse, scalar
    from factorsim.config.loader import shipped_configs, shipped_folder

    templates, shipped = shipped_folder() / "new", shipped_configs()
    if source is not None and (source := source.removeprefix("configs/").removesuffix(".yaml")) not in shipped:
        raise InputError(f"--from {source}: no shipped study has this name. {suggest(source, shipped)}")
    study = _opened(shipped[source].read_text("utf-8")) if source else (templates / "study.yaml").read_text("utf-8")
    keys = parse(study, "study.yaml").tree
    figures = "".join(FIGURE.replace("@FIGURE@", figure["name"]) for figure in keys.get("figures", []))
    written = name if scalar(name) == name else json.dumps(name)
    files = {
        "study.yaml": f"# yaml-language-server: $schema={SCHEMA}\nname: {written}  # of the results' folder\n{study}",
        "methods.py": (templates / "methods.py").read_text("utf-8"),
        "paper.tex": (templates / "paper.tex").read_text("utf-8").replace("@NAME@", name).replace("@FIGURES@", figures),
        SCHEMA: _schema(),
    }
    if printed := keys.get("published"):
        files[printed] = (shipped_folder() / printed).read_text("utf-8")
    return files


def _create(folder: Path, files: dict[str, str]) -> None:
    try:
        folder.mkdir(parents=True)
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, "utf-8")
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror}). Choose another place.") from None


def new(
    folder: Annotated[Path, Argument(help="The folder to create.", metavar="NAME")],
    source: Annotated[
        str | None,
        Option(
            "--from",
            help="Copy this shipped study, with its printed numbers.",
            metavar="STUDY",
            autocompletion=shipped_names,
        ),
    ] = None,
) -> None:
    """Start a study of your own: a config, a Python file to edit, and an article that shows the results."""
    if os.path.lexists(folder):
        raise InputError(f"{folder} exists already, and nothing is overwritten. Choose another name, or remove it.")
    files = _files(re.sub(r"[^\w.-]+", "_", folder.name).lstrip(".-") or "study", source)
    _create(folder, files)
    print(f"Wrote {', '.join(files)} in {folder}.")
    print("Edit my_estimator in methods.py" + (", and its line in study.yaml" if source else "") + ". Then:\n")
    data = " --data FILE" if "\ndata:" in files["study.yaml"] else ""
    print(f"  cd {shlex.quote(str(folder))}\n  factorsim run study.yaml{data}\n  pdflatex paper.tex")


def schema() -> None:
    """Print the JSON Schema of configs, with which editors complete keys."""
    print(_schema(), end="")
