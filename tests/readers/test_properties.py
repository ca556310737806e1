import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from factorsim.errors import InputError
from tests.readers.writers import random_file, random_panel


@pytest.fixture(autouse=True)
def _libraries(needs):
    needs("openpyxl", "xlrd", "xlwt")


@pytest.mark.parametrize("seed", range(100))
def test_a_random_panel_in_a_random_layout_reads_back(read, seed):
    frame, content = random_file(seed)
    panel = read(content)
    assert sorted(panel.frame) == list(frame)
    assert_allclose(panel.frame[frame.columns], frame)
    assert panel.dates == tuple(frame.index.strftime("%Y-%m-%d"))


def test_a_file_with_damaged_bytes_is_refused_by_name(read):
    rng = np.random.default_rng(0)
    for seed in range(60):
        content = bytearray(random_file(seed)[1])
        at = rng.integers(len(content))
        content[at : at + rng.integers(40)] = rng.choice([*b'09,;\n"-Q \x00\xff'], 3).astype(np.uint8).tobytes()
        with pytest.raises(InputError, match=r"panel\.csv"):
            read(bytes(content))


DAMAGE = {
    "a cell lost": lambda cells, j: cells[:j] + cells[j + 1 :],
    "a cell twice": lambda cells, j: cells[: j + 1] + cells[j:],
    "cut short": lambda cells, j: cells[:j],
    "a stray word": lambda cells, j: [*cells[:j], cells[j] + "Qx", *cells[j + 1 :]],
    "a stray separator at the end": lambda cells, j: [*cells, ""],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_reads_right_or_is_refused_at_its_line(read, damage):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        frame = random_panel(rng)[0].fillna(1)  # before a final gap, a cell too many looks like a stray separator
        lines = frame.to_csv(index_label="date").splitlines()
        i, j = rng.integers(3, len(lines) - 2), rng.integers(2, frame.shape[1] + 1)
        lines[i] = ",".join(DAMAGE[damage](lines[i].split(","), j))
        try:
            panel = read("\n".join(lines))
        except InputError as error:
            assert re.search(rf"panel\.csv, line {i + 1}\b", str(error))
        else:
            assert_allclose(panel.frame, frame)
