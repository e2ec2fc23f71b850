# `make` reproduces the paper; `make test` checks the code. Both build .venv first.
# Pass options to Snakemake with ARGS, as in: make ARGS="--config preset=paper"
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: all test bench

all: $(VENV)/.installed
	$(BIN)/snakemake all $(ARGS)

test: $(VENV)/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/python -c "import scotm; scotm.warm_up()"  # once, and not in each of the tests' processes
	$(BIN)/pytest --numprocesses 2 --dist worksteal

bench: $(VENV)/.installed
	$(BIN)/python -m experiments.bench $(ARGS)

$(VENV)/.installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e ".[suite,dev]"
	touch $@
