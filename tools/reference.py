"""Keep results/reference/, configs/reference/ and the README's scoreboard in step with the code.

    python -m tools.reference [RUN ...]

archives the finished runs that it is given, and then judges every archive again. It computes no replication.
"""

import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

from tabulate import tabulate

from factorsim.config.loader import Request
from factorsim.config.schema import Claim
from factorsim.config.shipped import studies
from factorsim.errors import InputError
from factorsim.report.csvfiles import to_csv
from factorsim.report.outputs import write_report
from factorsim.report.run import Report, read_report
from factorsim.report.verdicts.claims import Outcome, claim_records, judge
from factorsim.report.verdicts.scoreboard import scoreboard
from factorsim.store.manifest import NAME, read_manifest, write_manifest
from factorsim.study.outline import Outline
from factorsim.workflow import load_study
from tools import spreads
from tools.values import write_values

ROOT = Path(__file__).parent.parent
ARCHIVE = ROOT / "results" / "reference"
UNPAIRED = " (unpaired)"


def _config(outline: Outline) -> str:
    return outline.name.removesuffix(f"-{outline.reading}")


def _computed(outline: Outline) -> object:
    """All that a summary depends on."""
    quantities = [
        (one.key, one.labels, outline.spec(one.metric).statistic, base.key if (base := outline.baseline(one)) else None)
        for cell in outline.cells
        for one in outline.reported(cell)
    ]
    return quantities, outline.config.reps


def current(outline: Outline) -> Outline:
    """The outline that today's config gives, provided that it asks for the same numbers."""
    if _config(outline) not in studies():
        raise InputError(f"{outline.name} is not a shipped study, so it has no reference run.")
    reps = outline.config.reps if outline.reading else None  # a reading may be run with fewer
    today = load_study(Request(_config(outline), reps=reps, reading=outline.reading)).outline
    if _computed(today) != _computed(outline):
        fix = f"make reference STUDIES={_config(outline)}"
        raise InputError(f"{outline.name} is not the full run of today's config and methods. Run `{fix}`.")
    return today


def archive(run: Path) -> None:
    report = read_report(run)
    outline = report.outline
    if report.summary.status.missing:
        raise InputError(f"{run} is incomplete. Run it again, which computes only what is missing.")
    if outline.config.data is not None:  # its values are shipped, but the run of a user's file is not archived
        return write_values(report)
    current(outline)
    if spreads.is_designs(outline):
        return spreads.archive(report, ARCHIVE)
    target = ARCHIVE / outline.name
    if target.resolve() == run.resolve():
        return None
    for old in target.glob("*"):
        if old.name != spreads.FOLDER:
            shutil.rmtree(old) if old.is_dir() else old.unlink()
    shutil.copytree(run, target, ignore=shutil.ignore_patterns("chunks", "*.pdf", ".*"), dirs_exist_ok=True)
    return None


def _renew_notes(path: Path, old: list[str], new: list[str]) -> None:
    """The notes that come from the config follow the first, which gives the run's size."""
    size, *rest = path.read_text("utf-8").splitlines()
    lines = [
        size,
        *(note for note in new if note not in old),
        *(note for note in rest if note in new or note not in old),
    ]
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def _outcome(claim: Claim, archived: Report) -> Outcome:
    """The stored one, if only the claim's words have changed. Otherwise from the summary, which cannot pair values."""
    config = archived.outline.config
    for old in config.claims:
        stored = [one for one in archived.claims if one.claim in (old.text, old.text + UNPAIRED)]
        if len(stored) == 1 and old.model_copy(update={"text": claim.text}) == claim:
            return replace(stored[0], claim=claim.text + stored[0].claim.removeprefix(old.text))
    outcome = judge(claim, archived.summary.rows, exact=False, held=bool(config.hold))
    if isinstance(claim.smaller, dict) and isinstance(claim.larger, dict):
        return replace(outcome, claim=claim.text + UNPAIRED)
    return outcome


def renew_claims(archived: Report, claims: list[Claim]) -> None:
    path = archived.folder / "claims.csv"
    outcomes = [outcome for claim in claims if (outcome := _outcome(claim, archived)).cells]
    if outcomes:
        path.write_text(to_csv(claim_records(outcomes)), "utf-8")
    else:
        path.unlink(missing_ok=True)


def rejudge(folder: Path) -> Report:
    manifest = read_manifest(folder)
    try:
        # The config goes by its name, since the run may have used a copy on the maintainer's disk.
        today, command = current(manifest.study), [_config(manifest.study), *manifest.command[1:]]
        if (today, command) != (manifest.study, manifest.command):
            renew_claims(read_report(folder), today.config.claims)
            write_manifest(folder, manifest.model_copy(update={"study": today, "command": command}))
            _renew_notes(folder / "notes.txt", manifest.study.notes, today.notes)
    finally:  # the shipped values are those of the archive, even of a stale one
        write_values(read_report(folder), spreads.read(folder))
    write_report(report := read_report(folder))
    return report


def paste_scoreboard(reports: list[Report], readme: Path) -> None:
    header, *rows = scoreboard(reports)
    table = tabulate(rows, header, "github", disable_numparse=True)
    text, found = re.subn(
        r"(?m)^\| paper +\| replications.*\n(\|.*\n)+", lambda _: table + "\n", readme.read_text("utf-8")
    )
    if found != 1:
        raise InputError(f"{readme} should hold one scoreboard, a table that starts `| paper | replications`.")
    readme.write_text(text, "utf-8")
    print(table)


def main(runs: list[str]) -> int:
    """One stale archive does not keep the others from being judged."""
    problems, reports = [], []
    for run in runs:
        archive(Path(run))
    for folder in sorted(path.parent for path in ARCHIVE.glob(f"*/{NAME}")):
        try:
            reports.append(report := rejudge(folder))
        except InputError as error:
            problems.append(str(error))
            reports.append(read_report(folder))
            continue
        if not report.outline.reading:
            problems += [f"{folder.name} fails its check: {objection}." for objection in report.objections()]
    paste_scoreboard(reports, ROOT / "README.md")
    sys.stderr.writelines(f"{problem}\n" for problem in problems)
    return int(bool(problems))


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except InputError as error:
        sys.exit(str(error))
