"""Commands and servers that the tests start. Every server listens on 127.0.0.1."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
BARE_PATH = os.pathsep.join(
    folder for folder in os.environ["PATH"].split(os.pathsep) if not folder.startswith(sys.prefix)
)
QUICK_JVM = "-XX:TieredStopAtLevel=1"  # no test runs long enough to repay the optimising compiler
PATIENCE_SECONDS = 900


def run(*command, status=0, **options):
    """What a command printed on its standard output, or on its standard error if it is meant to fail."""
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=PATIENCE_SECONDS, check=False, **options
    )
    assert result.returncode == status, (result.stdout + result.stderr)[-6000:]
    return result.stderr if status else result.stdout


def spark_home():
    import pyspark

    return Path(pyspark.__file__).parent


def conf_options(settings):
    return [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]


def bare_environment(home):
    """That of a machine which has Spark, but cannot import cijie. A JVM that is killed leaves its files in `home`."""
    environment = {"PATH": BARE_PATH, "SPARK_HOME": str(spark_home()), "SPARK_LOCAL_IP": "127.0.0.1", "HOME": str(home)}
    environment["JAVA_TOOL_OPTIONS"] = f"{QUICK_JVM} -Djava.io.tmpdir={home}"
    return environment | {name: os.environ[name] for name in ("JAVA_HOME",) if name in os.environ}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def kill(process):
    """With all that it started."""
    with suppress(psutil.NoSuchProcess):
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                each.kill()


@contextmanager
def started(command, log, until="", **options):
    """A process that has logged `until`. It is killed when the block ends."""
    with log.open("w") as file:
        process = psutil.Popen(list(map(str, command)), stdout=file, stderr=file, **options)
    try:
        wait_for(lambda: until in log.read_text(errors="replace") or process.poll() is not None)
        assert until in log.read_text(errors="replace"), log.read_text(errors="replace")[-6000:]
        yield process
    finally:
        kill(process)
        process.wait()
