"""Drop-in replacements for other tools' interfaces."""

import importlib
import os
import sys
import warnings
from pathlib import Path

__all__ = ["install"]
_OURS = "cijie.compat.jieba"
_MODULES = {"": "", ".posseg": ".posseg"} | dict.fromkeys(
    (".analyse", ".analyse.tfidf", ".analyse.textrank", ".analyse.analyzer"), ".analyse"
)
_STAND_IN = Path(__file__).with_name("stand_in") / "jieba.py"


def install() -> None:
    """Make `import jieba` give cijie's version: in this process, in its child processes, and on a running Spark."""
    loaded = sys.modules.get("jieba")
    if loaded and loaded.__name__ != _OURS and getattr(loaded, "__file__", None):
        message = (
            "the real jieba is already loaded, and what has imported it keeps it: call install() before those imports"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    for name in [name for name in sys.modules if name.startswith("jieba.")]:
        del sys.modules[name]
    sys.modules.update({f"jieba{name}": importlib.import_module(_OURS + own) for name, own in _MODULES.items()})
    folder = str(_STAND_IN.parent)
    others = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    if folder not in sys.path:
        sys.path.insert(0, folder)  # multiprocessing hands it to the workers that it spawns
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, dict.fromkeys([folder, *others])))
    context = getattr(getattr(sys.modules.get("pyspark"), "SparkContext", None), "_active_spark_context", None)
    if context and not getattr(context, "_has_cijies_jieba", False):
        context.addPyFile(str(_STAND_IN))
        context._has_cijies_jieba = True
