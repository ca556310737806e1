PYTHON ?= python3
BIN := .venv/bin
FACTORSIM := $(BIN)/factorsim
OUT ?= results
PROFILE ?= full

# Every shipped config that needs no data file.
STUDIES ?= $(shell $(BIN)/python -m tools.studies)
FLAGS_full :=
FLAGS_ci := --quick --fresh-if-changed
FOLDER_full := $(OUT)
FOLDER_ci := $(OUT)/ci
RUNS = $(addprefix $(FOLDER_$(PROFILE))/,$(STUDIES))

# Runs the reading $(1) of those studies that have it, with the flags $(2).
having = $(shell $(BIN)/python -m tools.studies $(1) $(STUDIES))
reading = $(if $(call having,$(1)),$(FACTORSIM) run $(call having,$(1)) --reading $(1) $(2) --fresh-if-changed --out $(OUT))
READINGS := text plain designs text-designs

.PHONY: install run test pins generated lint bench replicate-all reference

install: .venv/core.stamp

.venv/core.stamp: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q factorsim
	touch $@

.venv/%-extra.stamp: .venv/core.stamp
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

run: install
	$(FACTORSIM) run configs/barigozzi_table1.yaml --reps 100 --where T=500 --where n=200,500 --out $(OUT)

test: install .venv/test-extra.stamp
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

# Pin the numbers of a new method, or of one whose version was raised.
pins: install
	$(BIN)/python -m tests.golden.pins $(ONLY)

# The files that are written from the methods' declarations.
generated: install
	$(BIN)/python -m tools.methods
	$(FACTORSIM) schema > configs/study.schema.json

lint: install .venv/lint-extra.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: install .venv/bench-extra.stamp
	$(BIN)/python -m benchmarks $(ONLY)

# One `run` for all, so that studies with the same draws share them.
replicate-all: install
	$(if $(FOLDER_$(PROFILE)),,$(error PROFILE must be full or ci))
	$(FACTORSIM) run $(STUDIES) $(FLAGS_$(PROFILE)) --out $(FOLDER_$(PROFILE))
	$(FACTORSIM) report $(RUNS) > $(FOLDER_$(PROFILE))/report.txt
	$(FACTORSIM) check $(RUNS)

# Refresh results/reference/ and configs/reference/. No chunk of other code is reused, and an interrupted run resumes.
reference: install
	$(FACTORSIM) run $(STUDIES) --fresh-if-changed --out $(OUT)
	$(call reading,text,--reps 100)
	$(call reading,plain)
	$(call reading,designs)
	$(call reading,text-designs)
	$(BIN)/python -m tools.reference $(STUDIES:%=$(OUT)/%) \
		$(foreach name,$(READINGS),$(patsubst %,$(OUT)/%-$(name),$(call having,$(name))))
