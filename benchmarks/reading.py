"""Reading large and hostile files. Each is read in a fresh process, so that its peak memory is its own."""

import gzip
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

PERIODS = 5000
PROGRAM = """
import re, resource, sys, time
import pandas as pd
from factorsim.errors import InputError
from factorsim.readers.reading import ReadOptions, read_panels

def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024

path, how = sys.argv[1:]
if how == "capped":
    resource.setrlimit(resource.RLIMIT_AS, (int(2**20 * (megabytes("VmSize") + 100)),) * 2)
before, started = megabytes("VmHWM"), time.process_time()
try:
    if how == "pandas":
        outcome = pd.read_csv(path).pivot(index="date", columns="PERMNO", values="RET").shape
    else:
        outcome = read_panels(path, ReadOptions())[0].frame.shape
except InputError as error:
    outcome = str(error).removeprefix(path)
print(time.process_time() - started, megabytes("VmHWM") - before, outcome)
"""


def _measured(path: Path, how: str) -> tuple[float, float, str]:
    """CPU seconds, the megabytes that reading adds, and the outcome. Linux only."""
    done = subprocess.run([sys.executable, "-c", PROGRAM, path, how], capture_output=True, text=True, check=True)
    seconds, megabytes, outcome = done.stdout.split(maxsplit=2)
    return float(seconds), float(megabytes), outcome.strip()


def long_file() -> Iterator[dict[str, Any]]:
    """Daily returns in CRSP's long layout, against pandas when it is told the columns."""
    rng = np.random.default_rng(0)
    days = [str(day).replace("-", "") for day in np.busday_offset("2000-01-03", np.arange(PERIODS))]
    with tempfile.TemporaryDirectory() as scratch:
        path, stocks = Path(scratch) / "long.csv", 0
        path.write_text("PERMNO,date,RET\n")
        for n in (250, 500, 1000):
            with path.open("a") as file:
                for stock in range(10001 + stocks, 10001 + n):
                    returns = rng.normal(0, 0.02, PERIODS).tolist()
                    file.writelines(f"{stock},{day},{x:.6f}\n" for day, x in zip(days, returns))
            stocks, millions = n, n * PERIODS / 1e6
            seconds, megabytes, shape = _measured(path, "factorsim")
            assert shape == str((PERIODS, n))
            yield {
                "million rows": millions,
                "file, MB": round(path.stat().st_size / 2**20),
                "CPU s": seconds,
                "s per million": seconds / millions,
                "memory, MB": round(megabytes),
                "MB per million": round(megabytes / millions),
                "time over pandas'": seconds / _measured(path, "pandas")[0],
            }


def bomb() -> Iterator[dict[str, Any]]:
    """A gzip file that unpacks to 10 GB, with 100 MB of memory to spare."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "bomb.csv.gz"
        path.write_bytes(gzip.compress(b"0,0,0,0,0\n" * 10**6) * 1000)
        seconds, megabytes, outcome = _measured(path, "capped")
        yield {"CPU s": seconds, "memory, MB": round(megabytes), "outcome": outcome}
