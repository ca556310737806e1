"""`factorsim new`, which writes a study to edit, and `factorsim schema`."""

import json
import os
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from factorsim.cli.options import shipped_names
from factorsim.errors import InputError, suggest

if TYPE_CHECKING:
    from factorsim.config.shipped import Shipped

SCHEMA = "study.schema.json"
OWN_COLUMN = "  # mine: {method: methods.py:my_estimator}  # remove the first # to add your own column\n"
FIGURE = r"""
\begin{figure}[!htbp]\centering
\includegraphics[@SIZE@]{\results/figures/@FIGURE@.pdf}
\caption{@CAPTION@}\label{fig:@FIGURE@}
\end{figure}
"""


def _schema() -> str:
    from factorsim.config.json_schema import config_schema, schema_text
    from factorsim.empirical.options import PanelOptions

    return schema_text(config_schema(PanelOptions))


def _opened(text: str) -> str:
    """A shipped config, with a line under `estimators` for the user's own. Editing the text keeps its comments."""
    from factorsim.config.document import parse
    from factorsim.config.schema import bare_names

    text = re.sub(r"^(name:|# yaml-language-server|# Copy this).*\n", "", text, flags=re.MULTILINE)
    named = "".join(f"  {name}: {{}}\n" for name in bare_names(parse(text, "study.yaml").tree["estimators"]))

    def with_own_column(block: re.Match[str]) -> str:
        return (f"estimators:\n{named}" if named else block[0]) + OWN_COLUMN

    text = re.sub(r"^estimators:.*\n(?: .*\n)*", with_own_column, text, flags=re.MULTILINE)
    return ("# Paths under docs/ are those of factorsim's source repository.\n" if "docs/" in text else "") + text


def _source(name: str) -> "Shipped":
    from factorsim.config.shipped import studies

    stem = Path(name).name.removesuffix(".yaml")
    if stem not in studies() or Path(name).parts[0] not in (Path(name).name, "configs"):
        raise InputError(f"--from {name}: no shipped study has this name. {suggest(stem, studies())}")
    return studies()[stem]


def _figure(keys: dict[str, Any]) -> str:
    """The PDF has no title, so the caption takes it, less a number that LaTeX would repeat."""
    from factorsim.config.display import FigureSpec
    from factorsim.report.names import worded
    from factorsim.report.tables import latex

    spec = FigureSpec.model_validate(keys)
    caption = re.sub(r"^Figure \w+: ", "", latex.escape(worded(spec.title))) or "Your caption."
    return FIGURE.replace("@SIZE@", latex.FIGURE_SIZE).replace("@FIGURE@", spec.name).replace("@CAPTION@", caption)


def _files(name: str, source: "Shipped | None") -> dict[str, str]:
    from factorsim.config.document import parse, scalar
    from factorsim.config.shipped import TEMPLATES

    study = _opened(source.path.read_text("utf-8")) if source else (TEMPLATES / "study.yaml").read_text("utf-8")
    keys = parse(study, "study.yaml").tree
    figures = "".join(map(_figure, keys.get("figures", [])))
    written = name if scalar(name) == name else json.dumps(name)
    files = {
        "study.yaml": f"# yaml-language-server: $schema={SCHEMA}\nname: {written}  # of the results' folder\n{study}",
        "methods.py": (TEMPLATES / "methods.py").read_text("utf-8"),
        "paper.tex": (TEMPLATES / "paper.tex").read_text("utf-8").replace("@NAME@", name).replace("@FIGURES@", figures),
        SCHEMA: _schema(),
    }
    if source:
        files |= {name: path.read_text("utf-8") for name, path in source.files.items()}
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
    shipped = None if source is None else _source(source)
    files = _files(re.sub(r"[^\w.-]+", "_", folder.name).lstrip(".-") or "study", shipped)
    _create(folder, files)
    print(f"Wrote {', '.join(files)} in {folder}.")
    print("Edit my_estimator in methods.py" + (", and its line in study.yaml" if source else "") + ". Then:\n")
    data = " --data FILE" if shipped and shipped.needs_data else ""
    print(f"  cd {shlex.quote(str(folder))}\n  factorsim run study.yaml{data}\n  pdflatex paper.tex")


def schema() -> None:
    """Print the JSON Schema of configs, with which editors complete keys."""
    print(_schema(), end="")
