"""The installed product: on a standalone cluster at 127.0.0.1, and from a wheel outside the checkout."""

import json
import os
import shutil
import sys
import sysconfig
from contextlib import ExitStack

import pytest

from cijie.methods.registry import DEFAULT_METHOD
from tests.spark.processes import (
    BARE_PATH,
    QUICK_JVM,
    ROOT,
    bare_environment,
    conf_options,
    free_port,
    run,
    spark_home,
    started,
)
from tests.spark.submitting import assert_same_output, documented_submit

pytestmark = pytest.mark.cluster
SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.extraJavaOptions": QUICK_JVM,
    "spark.ui.enabled": "false",
    "spark.shuffle.io.maxRetries": 0,  # or a task asks a dead executor for 15 s
}
EAGER_SPECULATION = {
    "spark.speculation": "true",
    "spark.speculation.quantile": 0.1,
    "spark.speculation.multiplier": 1,
    "spark.speculation.efficiency.enabled": "false",
    "spark.speculation.task.duration.threshold": "1s",  # for a stage of one task
}


@pytest.fixture
def master(executor_home, tmp_path):
    """The address of a master with two workers, none of which can import cijie."""
    environment = bare_environment(executor_home) | {"SPARK_LOCAL_DIRS": str(tmp_path / "scratch")}
    environment["SPARK_MASTER_OPTS"] = "-Dspark.master.rest.enabled=false"
    url = f"spark://127.0.0.1:{(port := free_port())}"

    def daemon(name, role, until, *arguments):
        command = [spark_home() / "bin/spark-class", f"org.apache.spark.deploy.{role}", "--webui-port", 0, *arguments]
        return started(command, tmp_path / f"{name}.log", until, env=environment)

    with ExitStack() as daemons:
        daemons.enter_context(daemon("master", "master.Master", "ALIVE", "--host", "127.0.0.1", "--port", port))
        for host in ("127.0.0.1", "localhost"):  # two names, since Spark speculates only on another host
            options = ["--host", host, "-c", 1, "-m", "1g", "-d", tmp_path / "work" / host, url]
            daemons.enter_context(daemon(host, "worker.Worker", "Successfully registered", *options))
        yield url
    for unpacked in [*tmp_path.glob("work/*/app-*/*/environment"), tmp_path / "scratch"]:  # gigabytes
        shutil.rmtree(unpacked, ignore_errors=True)


def test_the_documented_line_gives_the_output_of_local_mode(master, archive, local_run, executor_home, tmp_path):
    submit, corpus = [*documented_submit(master, archive), *conf_options(SETTINGS)], ["--input", local_run / "corpus"]
    run(*submit, ROOT / "jobs/build_stats.py", *corpus, "--output", tmp_path / "stats")
    run(*submit, ROOT / "jobs/segment.py", *corpus, "--stats", tmp_path / "stats", "--output", tmp_path / "out")
    assert_same_output(tmp_path, local_run)
    # The executors, which have cijie from the archive alone, found every kernel in it.
    assert not any(executor_home.rglob("*.kernel"))


def test_a_task_run_twice_and_an_executor_killed_in_each_stage_change_nothing(master, local_run, tmp_path):
    # The executors use this very Python, or each new one would spend most of its life unpacking the archive.
    python = {f"spark.executorEnv.{name}": os.environ.get(name, "") for name in ("PYTHONPATH", "CIJIE_CACHE")}
    options = conf_options(SETTINGS | EAGER_SPECULATION | python | {"spark.pyspark.python": sys.executable})
    run("spark-submit", "--master", master, *options, ROOT / "tests/spark/mishaps.py", local_run / "corpus", tmp_path)
    for mishap in (tmp_path / "doubled", tmp_path / "killed"):
        assert_same_output(mishap, local_run)
        # Both jobs read and spread the documents; one then maps and reduces, and the other segments.
        assert [len(os.listdir(mishap / job)) for job in ("build-stats", "segment")] == [3, 2]
    assert len(list(tmp_path.glob("work/*/app-*/*"))) > 5  # executors


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the working tree, which may have uncommitted changes, or be no checkout at all."""
    repository = folder / "repository.git"
    run("git", "init", "--bare", repository)
    git = ["git", "--git-dir", repository, "--work-tree", ROOT, "-c", "user.name=test", "-c", "user.email=test@invalid"]
    run(*git, "add", "pyproject.toml", "README.md", "LICENSE", "NOTICE", "src", "conf", cwd=ROOT)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "The working tree")
    return f"git+{repository.as_uri()}"


@pytest.fixture(scope="module")
def users_home(tmp_path_factory):
    """The installations share it, and so compile their kernels once."""
    return tmp_path_factory.mktemp("user")


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_an_installation_outside_the_checkout_runs_unactivated_and_is_never_written_to(
    local_run, users_home, tmp_path, origin
):
    environment, corpus = tmp_path / "environment", ["--input", local_run / "corpus"]
    run(sys.executable, "-m", "venv", environment)
    run(environment / "bin/pip", "install", "--no-deps", origin(tmp_path))
    (package,) = environment.glob("lib/*/site-packages/cijie")
    (package.parent / "libraries.pth").write_text(sysconfig.get_path("purelib"))  # saves a gigabyte of downloads
    installed, program = set(package.rglob("*")), environment / "bin/cijie"
    jobs = {
        "build-stats": [*corpus, "--output", "stats", "--config", "default"],
        "segment": [*corpus, "--stats", "stats", "--output", "out"],
        "words": [*corpus, "--output", "words.csv"],
    }
    with_java = {"PATH": BARE_PATH, "HOME": str(users_home), "JAVA_HOME": os.environ.get("JAVA_HOME", "")}
    without_java = {"PATH": str(tmp_path), "HOME": str(users_home)}
    submitting = bare_environment(users_home) | {"PYSPARK_PYTHON": str(environment / "bin/python")}
    for folder in (local := tmp_path / "local", submitted := tmp_path / "submitted"):
        folder.mkdir()
    for name, options in jobs.items():
        run(program, name, *options, cwd=local, env=without_java)
        script = shutil.copy(ROOT / "jobs" / f"{name.replace('-', '_')}.py", tmp_path)
        run(spark_home() / "bin/spark-submit", "--master", "local[2]", script, *options, cwd=submitted, env=submitting)
    assert_same_output(submitted, local_run)
    assert_same_output(local, local_run)
    assert (local / "words.csv").read_bytes() == (submitted / "words.csv").read_bytes()
    run(program, "segment", *jobs["segment"], "--engine", "spark", "--overwrite", cwd=local, env=with_java)
    assert json.loads((local / "out" / "_manifest.json").read_text())["segmenter"]["method"] == DEFAULT_METHOD
    assert set(package.rglob("*")) == installed and package / "py.typed" in installed


def test_a_plain_pyinstaller_build_cuts_by_any_method(stats, tmp_path):
    program = (
        "import sys, cijie\nprint(*cijie.cut('我们学习'), *cijie.Segmenter.load(sys.argv[1], 'mi').cut('我们学习'))"
    )
    (tmp_path / "frozen.py").write_text(program)
    run("pyinstaller", "frozen.py", cwd=tmp_path, env=os.environ | {"PYINSTALLER_CONFIG_DIR": str(tmp_path)})
    assert run(tmp_path / "dist/frozen/frozen", stats) == "我们 学习 我们 学习\n"
    shutil.rmtree(tmp_path / "dist")
