import re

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
    {"tagging"},
    {"methods", "publishing"},
    {"lexicons"},
    {"stats", "corpus"},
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
