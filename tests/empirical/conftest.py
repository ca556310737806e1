import os
from pathlib import Path

import pytest

from factorsim.empirical.options import PanelOptions
from factorsim.empirical.reading import read_panel


@pytest.fixture(scope="session")
def real_data():
    """The folder of real panels, which are not ours to ship."""
    beside_checkout = Path(__file__).resolve().parents[3] / "shared" / "data"
    folder = Path(os.environ.get("FACTORSIM_DATA", beside_checkout))
    if not folder.is_dir():
        pytest.skip("set FACTORSIM_DATA to the folder of real panels")
    return folder


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as panel.csv and read it with the given options."""

    def save_and_read(content, **options):
        path = tmp_path / "panel.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_panel(path, PanelOptions(**options))

    return save_and_read
