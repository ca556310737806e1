import pytest

import factorsim
from factorsim.linalg import lanczos

BLOCKS = """\
    import numpy as np

    def blocks(T, n, rng):
        block = rng.normal(size=(T // 4, 3)) @ rng.normal(size=(3, n // 4)) + rng.normal(size=(T // 4, n // 4))
        return np.kron(np.eye(4), block)
    """
STUDY = "reps: 40\ndgp: {{name: '{}', T: 300, n: 256}}\nestimators: {{er: {{r_max: 15}}}}\nmetrics: [mean]\n"


def test_a_users_dgp_keeps_every_copy_of_an_eigenvalue(write):
    write("mine.py", BLOCKS)
    results = factorsim.run(
        write("study.yaml", STUDY.format("mine.py:blocks")), jobs=1, settings={"preprocess": "none"}
    )
    assert results.summary["value"].tolist() == [12]


@pytest.mark.parametrize(("dgp", "proved"), [("e1", False), ("mine.py:blocks", True)])
def test_only_a_dgp_declared_simple_is_spared_the_proof(write, monkeypatch, dgp, proved):
    write("mine.py", BLOCKS)
    proofs = []
    monkeypatch.setattr(lanczos, "none_missed", lambda *_: proofs.append(1))
    factorsim.run(write("study.yaml", STUDY.format(dgp)), jobs=1, reps=2)
    assert bool(proofs) == proved
