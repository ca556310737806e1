import ast
import sys
from collections import Counter

LAYERS = [
    {"activity", "arrays", "errors", "params", "sources", "version"},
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


def test_only_linalg_calls_an_eigensolver(checkout):
    for part, path, tree in modules(checkout):
        used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert part == "linalg" or not used & {"eig", "eigh", "eigvalsh", "eigsh", "svd", "lapack"}, path


def test_no_two_classes_share_a_name(checkout):
    names = Counter(
        node.name for _, _, tree in modules(checkout) for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert not [name for name, count in names.items() if count > 1 and not name.startswith("_")]
