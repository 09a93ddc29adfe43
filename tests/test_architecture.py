"""The rules of docs/architecture.md."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import dominance as dm
import viz

ROOT = Path(__file__).parents[1]
FILES = sorted(path for package in ("dominance", "viz") for path in (ROOT / package).rglob("*.py"))

# Each part imports only from itself and those before it.
PARTS = [
    "spelling errors arrays consoles text progress brief passages results "
    "exact centres checks links job series roster "
    "arguments link_cells job_table "
    "revisions revision_notes instance "
    "twins bracket budget highs",
    "precedence",
    "graph",
    "uncertainty",
    "stability",
    "regret",
    "costs forecasting",
    "methods",
    "evaluated evaluation scorecard own_orders reasons link_reasons advised advice "
    "times order_table summary report",
    "tables",
    "experiments",
    "api __init__",
    "viz",
    "cli __main__",
]
LEVELS = {name: level for level, names in enumerate(PARTS) for name in names.split()}


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def level(module):
    package, part, *_ = [*module.split("."), "__init__"]
    return LEVELS["viz" if package == "viz" else part]


def imports(path):
    """Yield the package's own modules that a file imports, also inside functions."""
    modules = set(map(module_of, FILES))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from modules & {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            inner = {f"{node.module}.{alias.name}" for alias in node.names}
            yield from modules & inner or modules & {node.module}


def test_imports_run_one_way():
    graph = {module_of(path): set(imports(path)) for path in FILES}
    assert [(a, b) for a in graph for b in graph[a] if level(b) > level(a)] == []
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


def test_reading_needs_only_the_instance():
    files = [path for path in FILES if "tables" in path.relative_to(ROOT).parts]
    files.remove(ROOT / "dominance/tables/writing.py")  # A written order has a forecast.
    assert {level(module) for path in files for module in imports(path)} == {0, LEVELS["tables"]}


def test_no_module_hides_a_public_function_or_outgrows_its_job():
    for package in (dm, viz):
        beside = {path.stem for path in Path(package.__file__).parent.iterdir()}
        assert not beside & set(package.__all__)
    assert max(len(path.read_bytes().splitlines()) for path in FILES) <= 300
