import re
import shlex

import pytest

from factorsim.errors import InputError
from factorsim.readers.options import ReadOptions
from factorsim.readers.reading import read_panels


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as panel.csv and read it with the given options."""

    def save_and_read(content, **options):
        path = tmp_path / "panel.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_panels(path, ReadOptions(**options))[0]

    return save_and_read


@pytest.fixture
def advice():
    """The options that a refusal says to pass, exactly as a shell would take them."""

    def advice(attempt):
        with pytest.raises(InputError) as refusal:
            attempt()
        words = shlex.split(re.search(r"Pass (--.*?)(, or | or |\.$)", str(refusal.value))[1])
        return {flag[2:]: value for flag, value in zip(words[::2], words[1::2])}

    return advice
