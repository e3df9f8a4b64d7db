"""Checking for a Java that Spark can run on."""

import os
import re
import subprocess

from cijie.environment.spark import release_of
from cijie.errors import InputError

OLDEST_JAVA = 17
# The versions of Java that these releases of Spark support.
_OLDEST_AND_NEWEST_JAVA = {(3, 5): (8, 17), (4, 0): (17, 21)}


def require_java(spark_version: str | None = None) -> None:
    """Raise unless the installed Java suits this version of Spark, by default the newest."""
    limits = _OLDEST_AND_NEWEST_JAVA.get(release_of(spark_version)) if spark_version else None
    oldest, newest = limits or (OLDEST_JAVA, None)
    home = os.environ.get("JAVA_HOME")
    program = os.path.join(home, "bin", "java") if home else "java"
    try:
        banner = subprocess.run([program, "-version"], capture_output=True, text=True, check=False).stderr
    except OSError:
        banner = ""
    version = re.search(r'version "(?:1\.)?(\d+)', banner)
    if version and oldest <= int(version[1]) <= (newest or int(version[1])):
        return
    found = f"Java {version[1]}" if version else "none"
    needs = f"{spark_version} needs Java {oldest} to {newest}" if newest else f"needs Java {oldest} or later"
    raise InputError(
        f"Spark {needs} but found {found} {f'in JAVA_HOME ({home})' if home else 'on PATH'}: "
        "install it with `sudo apt install openjdk-17-jre-headless` or `brew install openjdk@17`."
    )
