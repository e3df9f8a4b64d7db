"""Both jobs in YARN's cluster mode, from the archive, by the line in the docs."""

import os

from tests.spark.processes import ROOT, run
from tests.spark.submitting import assert_same_output, documented_submit


def test_both_jobs_give_the_output_of_local_mode(files, place, corpus, archive, local_run):
    # The S3A connector is only in the site's spark-defaults.conf, which the line must not discard.
    submit, inputs = documented_submit("yarn", archive), ["--input", corpus]
    plain = {"env": {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PYSPARK"))}}
    run(*submit, ROOT / "jobs/build_stats.py", *inputs, "--output", f"{place}/stats", **plain)
    run(*submit, ROOT / "jobs/segment.py", *inputs, "--stats", f"{place}/stats", "--output", f"{place}/out", **plain)
    with files.local_copy(place) as copy:
        assert_same_output(copy, local_run)
