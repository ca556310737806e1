"""What an exception from a method means: its cause in one line, and whether the replication is to blame."""

import traceback
from pathlib import Path

from factorsim.errors import DesignError, EstimationError

LONGEST = 400


def explain(error: BaseException, files: list[str]) -> str:
    """An exception in one line, with the last place in the user's files that it passed."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:LONGEST]}{place}"


def failure(error: BaseException, files: list[str]) -> str:
    """The message that is stored. factorsim's own errors speak for themselves."""
    ours = isinstance(error, EstimationError | DesignError)
    return " ".join(str(error).split())[:LONGEST] if ours else explain(error, files)


def of_the_machine(error: BaseException | None) -> BaseException | None:
    """The fault of the environment behind this error, if any: on another machine the replication would succeed."""
    seen = set()
    while error is not None and not isinstance(error, EstimationError) and id(error) not in seen:
        if isinstance(error, ImportError | MemoryError | OSError) and not isinstance(error, TimeoutError):
            return error
        seen.add(id(error))
        error = error.__cause__
    return None


def remedy(fault: BaseException) -> str:
    if isinstance(fault, MemoryError):
        return "Use fewer --jobs or a larger machine, or leave out the largest cells with --where."
    if isinstance(fault, FileNotFoundError) and not Path(str(fault.filename or "/")).is_absolute():
        return f"Check the file's path, which starts from the working folder, {Path.cwd()}."
    return "Install the package." if isinstance(fault, ImportError) else "Check the file's path and its disk."
