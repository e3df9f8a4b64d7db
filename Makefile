PYTHON ?= python3
# Where .venv has another Python than the one asked for, that gets an environment of its own: make test PYTHON=python3.13
version = $(shell $(1) -c 'import sys; print("python%d.%d" % sys.version_info[:2])' 2>/dev/null)
ASKED := $(if $(filter file,$(origin PYTHON)),,$(call version,$(PYTHON)))
VENV := $(if $(filter-out $(or $(call version,.venv/bin/python),$(ASKED)),$(ASKED)),.venv/$(ASKED),.venv)
BIN := $(VENV)/bin
TWO_AT_ONCE := --numprocesses 2 --dist loadfile --no-loadscope-reorder
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: install java demo test test-cluster test-spark test-hadoop test-tables test-windows test-checked lint bench weights lock clean

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("cijie needs Python 3.11 or later: set PYTHON to one.")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --requirement requirements.lock
	$(BIN)/pip install --quiet --no-deps --editable .
	$(BIN)/python -m cijie.warmup
	@touch $@

java:
	@PYTHONPATH=src $(PYTHON) -m cijie.java

demo: java install
	$(BIN)/python examples/demo.py

test: java install
	$(BIN)/pytest $(TWO_AT_ONCE) -m 'not cluster'

# A standalone master and two workers, and a Spark Connect server, on 127.0.0.1.
test-cluster: java install
	$(BIN)/pytest -m cluster

# The tests on the oldest Spark and libraries, which are kept beside the locked ones.
# For the job tests on another Spark with the locked libraries: make test-spark SPARK=4.0.5
OTHER = $(if $(SPARK),spark-$(SPARK),lowest)
SPARK_TESTS ?= -m 'not cluster' $(if $(SPARK),tests/spark tests/pipelines tests/releases/test_jobs.py)
test-spark: java install .venv/$(OTHER)/.installed
	SPARK_HOME="$(CURDIR)/.venv/$(OTHER)/pyspark" PYTHONPATH="$(CURDIR)/.venv/$(OTHER)$${PYTHONPATH:+:$$PYTHONPATH}" \
		$(BIN)/pytest $(TWO_AT_ONCE) $(SPARK_TESTS)

# From Python 3.12, pyspark 3.5 finds distutils only in setuptools.
.venv/lowest/.installed: tests/lowest.txt | $(VENV)/.installed
	rm -rf $(@D)
	$(BIN)/pip install --quiet --no-warn-conflicts --target $(@D) setuptools --requirement $<
	@touch $@

.venv/spark-%/.installed: | $(VENV)/.installed
	rm -rf $(@D)
	$(BIN)/pip install --quiet --target $(@D) setuptools pyspark==$*
	@touch $@

# HDFS, YARN and an S3 server on 127.0.0.1. Needs Maven and a JDK, and fetches 800 MB of jars.
test-hadoop: java $(VENV)/.hadoop
	$(BIN)/pytest tests/spark/hadoop

$(VENV)/.hadoop: $(VENV)/.installed tests/spark/hadoop/requirements.lock
	$(BIN)/pip install --quiet --requirement tests/spark/hadoop/requirements.lock
	@touch $@

# Real Delta and Iceberg tables, on the newest Spark that their connectors load on. Needs Maven.
TABLE_SPARK := spark-4.1.4
test-tables: java install .venv/$(TABLE_SPARK)/.installed .venv/table-jars/.installed
	SPARK_HOME="$(CURDIR)/.venv/$(TABLE_SPARK)/pyspark" PYTHONPATH="$(CURDIR)/.venv/$(TABLE_SPARK)$${PYTHONPATH:+:$$PYTHONPATH}" \
		TABLE_JARS="$(CURDIR)/.venv/table-jars" $(BIN)/pytest tests/spark/tables

.venv/table-jars/.installed: tests/spark/tables/pom.xml | $(VENV)/.installed
	rm -rf $(@D)
	mvn --batch-mode --quiet --file $< org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies \
		-DexcludeTransitive=true -DoutputDirectory="$(CURDIR)/$(@D)"
	@touch $@

# The local commands on Windows's CPython. Needs Debian's wine and wine64.
test-windows: install .venv/windows/.installed
	WINDOWS_PYTHON="$(CURDIR)/.venv/windows" $(BIN)/pytest tests/windows

.venv/windows/.installed: tests/windows/prepare.py requirements.lock | $(VENV)/.installed
	rm -rf $(@D)
	$(BIN)/python $< $(@D)
	@touch $@

# The kernels, compiled to stop at an overflow or a bad index.
test-checked: java install
	$(BIN)/pytest $(TWO_AT_ONCE) -p tests.checked -m 'not cluster' --ignore tests/spark --ignore tests/pipelines --ignore tests/releases/test_jobs.py

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# make bench CORPUS=folder [GOLD=folder] [TUNE=folder] [VARIED=folder] [WIKITEXT=folder] [NAMES=folder]
#   [KEYWORDS=folder] [ONLY="speed scale"] [WORK=folder]
bench: java $(VENV)/.peers
	@test -n "$(CORPUS)" || { echo "Name the corpus: make bench CORPUS=FOLDER (see docs/performance.md)" >&2; exit 2; }
	$(BIN)/python -m tests.benchmarks --corpus "$(CORPUS)" $(if $(GOLD),--gold "$(GOLD)") $(if $(TUNE),--tune "$(TUNE)") \
		$(if $(VARIED),--varied "$(VARIED)") $(if $(WIKITEXT),--wikitext "$(WIKITEXT)") $(if $(NAMES),--names "$(NAMES)") \
		$(if $(KEYWORDS),--keywords "$(KEYWORDS)") $(if $(WORK),--work "$(WORK)") $(ONLY)

# Every shipped model, each on top of those before it:
# make weights CORPUS=folder [VARIED=folder] [LISTS=folder] [NAMES=folder] [KEYWORDS=folder] [WORK=folder]
TRAINING = --corpus "$(CORPUS)" $(if $(VARIED),--varied "$(VARIED)") $(if $(LISTS),--lists "$(LISTS)") \
	$(if $(NAMES),--names "$(NAMES)") $(if $(KEYWORDS),--keywords "$(KEYWORDS)") $(if $(WORK),--work "$(WORK)")
weights: $(VENV)/.peers
	@test -n "$(CORPUS)" || { echo "Name the corpus: make weights CORPUS=FOLDER (see training/README.md)" >&2; exit 2; }
	$(BIN)/pip install --quiet --requirement training/requirements.txt
	$(BIN)/python -m training.weights $(TRAINING)
	$(BIN)/python -m training.tagger $(TRAINING)
	$(BIN)/python -m training.names $(TRAINING)
	$(BIN)/python -m training.phrases $(TRAINING)

$(VENV)/.peers: $(VENV)/.installed tests/benchmarks/requirements.lock
	$(BIN)/pip install --quiet --requirement tests/benchmarks/requirements.lock
	@touch $@

# Needs uv.
LOCK := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate --extra dev --extra connect
lock:
	$(LOCK) --output-file requirements.lock
	$(LOCK) --extra bench --constraint requirements.lock --output-file tests/benchmarks/requirements.lock
	$(LOCK) --extra hadoop-tests --constraint requirements.lock --output-file tests/spark/hadoop/requirements.lock

clean:
	rm -rf .venv out dist .mypy_cache .pytest_cache .ruff_cache .hypothesis
