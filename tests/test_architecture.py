import ast

LAYERS = [
    {"arrays", "errors", "params", "sources", "version"},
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
                assert name[0] not in {"pandas", "pydantic", "pathlib", "os", "yaml"}, f"{path} imports {name[0]}"


def test_only_linalg_calls_an_eigensolver(checkout):
    for part, path, tree in modules(checkout):
        used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        assert part == "linalg" or not used & {"eig", "eigh", "eigvalsh", "eigsh", "svd", "lapack"}, path
