"""The shipped studies that need no data file, for the Makefile.

    python -m tools.studies [READING [NAME ...]]

With a reading, it gives only those of the names that have it.
"""

import sys

from factorsim.config.shipped import studies


def simulations() -> list[str]:
    return [name for name, study in studies().items() if not study.needs_data]


if __name__ == "__main__":
    reading, *names = sys.argv[1:] or [""]
    print(*([name for name in names if reading in studies()[name].readings] if reading else simulations()))
