import pytest

from factorsim.empirical.options import PanelOptions
from factorsim.readers.reading import read_panel


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as panel.csv and read it with the given options."""

    def save_and_read(content, **options):
        path = tmp_path / "panel.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_panel(path, PanelOptions(**options))

    return save_and_read
