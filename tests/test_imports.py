import ast
import re
from graphlib import TopologicalSorter

from cijie.environment.installation import PACKAGE

LAYERS = [
    {"__main__", "__init__", "warmup", "java"},
    {"cli"},
    {"fitting"},
    {"spark", "local"},
    {"pipelines"},
    {"discovery", "index", "explanation", "compat"},
    {"evaluation"},
    {"segmenter"},
    {"library"},
    {"analysis"},
    {"tagging"},
    {"methods", "publishing"},
    {"lexicons"},
    {"stats", "corpus"},
    {"files"},
    {"text"},
    {"kernels"},
    {"storage", "environment"},
    {"errors", "version"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def test_imports_point_one_way_and_only_spark_imports_pyspark():
    for path in PACKAGE.rglob("*.py"):
        own, source = path.relative_to(PACKAGE).parts[0].removesuffix(".py"), path.read_text()
        for imported in set(re.findall(r"^\s*from cijie\.(\w+)", source, re.MULTILINE)) - {own}:
            assert DEPTH[imported] > DEPTH[own], f"{path} imports {imported}"
        assert own == "spark" or not re.search(r"^(from|import) pyspark", source, re.MULTILINE), path


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    paths = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
    graph = {}
    for name, path in paths.items():
        imports = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        named = {
            each for node in imports for alias in node.names for each in (node.module, f"{node.module}.{alias.name}")
        }
        graph[name] = named & paths.keys()
    assert len(list(TopologicalSorter(graph).static_order())) == len(paths)


def test_the_package_never_imports_its_training_tools():
    assert [path for path in PACKAGE.rglob("*.py") if re.search(r"(from|import) training\b", path.read_text())] == []
