import ast
import re
import sys
from collections import Counter

import pytest

LAYERS = [
    {"activity", "arrays", "errors", "sources", "version"},
    {"params"},
    {"declare", "text"},
    {"linalg"},
    {"dgps"},
    {"estimators"},
    {"metrics"},
    {"catalogue"},
    {"config"},
    {"study"},
    {"readers"},
    {"store"},
    {"runner", "report", "empirical"},
    {"workflow", "advice"},
    {"api", "cli"},
    {"__init__", "__main__"},
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}
# Besides numpy and scipy, the standard library, without its ways out to files, processes and the network.
NUMERICAL = {"numpy", "scipy"} | sys.stdlib_module_names - {"os", "pathlib", "io", "subprocess", "socket", "random"}
# eig, eigvals, eigh_tridiagonal, svds, svdvals and so on, and the ways to them through LAPACK, ARPACK or Schur's form.
SOLVER = re.compile(
    r"eig(vals)?h?s?h?(_banded|_tridiagonal)?|svd(s|vals)?|\w+_svd|lobpcg|schur|(ord)?qz"
    r"|(cython_)?lapack(_lite)?|get_lapack_funcs|arpack"
)


def modules(checkout):
    for path in (checkout / "factorsim").rglob("*.py"):
        yield (
            path.relative_to(checkout / "factorsim").parts[0].removesuffix(".py"),
            path,
            ast.parse(path.read_text("utf-8")),
        )


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_one_way(checkout):
    for part, path, tree in modules(checkout):
        for name in imports(tree):
            if name[0] == "factorsim":
                assert name[1] == part or RANK[name[1]] < RANK[part], f"{path} imports {'.'.join(name)}"
            elif RANK["linalg"] <= RANK[part] <= RANK["metrics"]:
                assert name[0] in NUMERICAL, f"{path} imports {name[0]}"


def eigensolvers(tree):
    names = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    for name in imports(tree):
        if name[0] != "factorsim":
            names.update(name)
    return {name for name in names if SOLVER.fullmatch(name)}


def test_only_linalg_calls_an_eigensolver(checkout):
    for part, path, tree in modules(checkout):
        assert part == "linalg" or not eigensolvers(tree), path


@pytest.mark.parametrize(
    "code",
    [
        *(f"np.linalg.{name}(x)" for name in ("eig", "eigh", "eigvals", "eigvalsh", "svd", "svdvals")),
        *(f"scipy.sparse.linalg.{name}(x)" for name in ("eigs", "eigsh", "svds", "lobpcg")),
        *(f"from scipy.linalg import {name}" for name in ("eigh", "eig_banded", "eigvalsh_tridiagonal", "schur")),
        "from numpy.linalg import svdvals as sizes",
        "from scipy.linalg.lapack import dsyevr",
        "import scipy.linalg.lapack as routines",
        "solve = scipy.linalg.get_lapack_funcs('syevr')",
    ],
)
def test_a_planted_eigensolver_is_found(code):
    assert eigensolvers(ast.parse(code))


def test_no_two_classes_share_a_name(checkout):
    names = Counter(
        node.name for _, _, tree in modules(checkout) for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert not [name for name, count in names.items() if count > 1 and not name.startswith("_")]
