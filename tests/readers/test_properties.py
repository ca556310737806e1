import numpy as np
import pytest
from numpy.testing import assert_allclose

from factorsim.errors import InputError
from tests.readers.writers import random_file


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


def test_a_damaged_file_reads_or_is_refused_by_name(read):
    rng, refusals = np.random.default_rng(0), 0
    for seed in range(60):
        content = bytearray(random_file(seed)[1])
        at = rng.integers(len(content))
        content[at : at + rng.integers(40)] = rng.choice([*b'09,;\n"-Q \x00\xff'], 3).astype(np.uint8).tobytes()
        try:
            read(bytes(content))
        except InputError as error:
            assert "panel.csv" in str(error)
            refusals += 1
    assert refusals > 20
