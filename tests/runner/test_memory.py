import platform
import subprocess
import sys

import pytest

from factorsim.runner import memory

# The pages that the kernel supplies while twenty stacks come and go.
FAULTS = """
import resource, sys
from factorsim.runner.memory import keep_freed_memory
print(sys.argv[1] == "keep" and keep_freed_memory())
before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
for _ in range(20):
    arrays = [bytearray(2**21) for _ in range(8)]
    del arrays
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


def faults(word):
    done = subprocess.run([sys.executable, "-c", FAULTS, word], capture_output=True)
    applied, count = done.stdout.split()
    return applied == b"True", int(count)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="needs glibc")
def test_later_stacks_reuse_the_pages_of_the_first():
    (applied, kept), (_, plain) = faults("keep"), faults("plain")
    assert applied
    assert kept < plain / 5


def test_a_users_own_settings_stand(monkeypatch):
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "4096")
    assert not memory.keep_freed_memory()


def test_other_systems_are_left_alone(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert not memory.keep_freed_memory()
