PYTHON ?= python3
BIN := .venv/bin
FACTORSIM := $(BIN)/factorsim
OUT ?= results
PROFILE ?= full

# Every shipped config that needs no data file.
STUDIES ?= $(basename $(notdir $(shell grep -L '^data:' configs/*.yaml)))
FLAGS_full :=
FLAGS_ci := --quick
FOLDER_full := $(OUT)
FOLDER_ci := $(OUT)/ci
RUNS = $(addprefix $(FOLDER_$(PROFILE))/,$(STUDIES))

TEXT = $(basename $(notdir $(shell grep -l '^  text:' $(STUDIES:%=configs/%.yaml))))

.PHONY: install run test pins lint bench replicate-all reference

install: .venv/core.stamp

.venv/core.stamp: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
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
	$(FACTORSIM) report $(RUNS) --out $(FOLDER_$(PROFILE)) > $(FOLDER_$(PROFILE))/report.txt
	$(FACTORSIM) check $(RUNS)

# Refresh results/reference/: the full replication and the other readings, without their chunks.
PLAIN = $(filter ouysse_table2,$(STUDIES))
reference: replicate-all
	$(if $(TEXT),$(FACTORSIM) run $(TEXT) --reading text --reps 100 --out $(OUT))
	$(if $(PLAIN),$(FACTORSIM) run $(PLAIN) --reading plain --out $(OUT))
	tar -C $(OUT) --exclude chunks -cf - $(STUDIES) $(TEXT:%=%-text) $(PLAIN:%=%-plain) | tar -C results/reference -xf -
