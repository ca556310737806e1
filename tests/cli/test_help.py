"""The first look: the index of `list`, and --help."""

import inspect
import re
import shlex

import pytest
from typer.main import get_command

from factorsim.catalogue.builtin import CATALOGUE, declared
from factorsim.cli import app
from factorsim.cli.help import GROUPS
from factorsim.cli.reading import FLAGS
from factorsim.config.shipped import studies
from factorsim.empirical.options import PanelOptions

COMMANDS = get_command(app).commands


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def test_the_index_fits_on_a_screen_and_names_every_kind(cli):
    index = cli("list").out
    assert len(index.splitlines()) <= 30
    assert max(map(len, index.splitlines())) <= 80
    for kind, members in {"studies": studies(), **{f"{role}s": one for role, one in CATALOGUE.items()}}.items():
        assert re.search(rf"\({len(members)}\) +factorsim list {kind}\n", index)
    assert all(declared(method).family in index for method in CATALOGUE["estimator"].values())
    assert all(words in index for words in ("barigozzi_*", "example", "factorsim list --all"))


def test_all_has_every_name(cli):
    first_words = set(re.findall(r"^ {2,4}(\w+) ", cli("list", "--all").out, re.MULTILINE))
    assert first_words >= set(studies()).union(*CATALOGUE.values())


def test_no_summary_is_cut_short(cli):
    shown = " ".join(cli("--help").out.split())
    for name, command in COMMANDS.items():
        assert f"{name} {inspect.getdoc(command.callback)}" in shown


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_every_option_once_and_ends_with_an_example_that_parses(name, cli):
    options, _, example = cli(name, "--help").out.partition("\nExample:\n")
    flags = [one.opts[0] for one in COMMANDS[name].params if one.param_type_name == "option" and not one.hidden]
    assert sorted(re.findall(r"^  (--[\w-]+)", options, re.MULTILINE)) == sorted([*flags, "--help"])
    assert example.splitlines()[-1].startswith(f"  factorsim {name}")
    for line in example.splitlines():
        _, command, *words = shlex.split(line.partition(" > ")[0])
        COMMANDS[command].make_context(command, words)  # refuses an unknown flag or a missing argument


def test_options_stand_under_their_headings(cli):
    for name, heading, flag in [("run", "Stored results", "--fresh"), ("advise", "Reading the file", "--sheet")]:
        assert f"  {flag} " in cli(name, "--help").out.split(f"\n{heading}:\n")[1].split("\n\n")[0]
    grouped = {name for groups in GROUPS.values() for names in groups.values() for name in names}
    assert grouped <= {one.name for command in GROUPS for one in COMMANDS[command].params}


def test_the_panel_options_show_the_models_defaults(cli):
    entries = [" ".join(entry.split()) for entry in cli("estimate", "--help").out.split("\n  --")]
    shown = {entry.split()[0].replace("-", "_"): re.findall(r"\[default: (\w+)\]", entry) for entry in entries}
    defaults = PanelOptions().model_dump() | {"em_rule": "ic_p2"}
    for name in FLAGS:
        assert shown[name] == ([defaults[name]] if defaults[name] else []), name
