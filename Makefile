# `make` reproduces the paper; `make test` checks the code. Both build .venv first.
# Pass options to Snakemake with ARGS, as in: make ARGS="--config preset=paper"
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# With UV_VERSION, uv installs the packages. It is far quicker than pip, but reads none of pip's settings.
WITH_UV = $(PIP) uv==$(UV_VERSION) && $(BIN)/uv pip install --quiet --system-certs --python $(BIN)/python
INSTALL = $(if $(UV_VERSION),$(WITH_UV),$(PIP))

# Hydra 1.3 does not start on Python 3.14. Without PYTHON, the first of these that suits is used.
SUITS := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null
CANDIDATES := $(BIN)/python python3 python3.13 python3.12 python3.11 python
ifndef PYTHON
PYTHON := $(shell for name in $(CANDIDATES); do $$name $(SUITS) && echo $$name && break; done)
endif

# An environment that another Python made is emptied and built again.
version = $(shell $(1) -c 'import sys; print(sys.version_info[:2])' 2>/dev/null)
ifneq ($(wildcard $(VENV)/pyvenv.cfg),)
ifneq ($(call version,$(BIN)/python),$(call version,$(or $(PYTHON),false)))
CLEAR := --clear
.PHONY: $(INSTALLED)
endif
endif

# The tests start many processes. Each would otherwise compile the Python files again,
# and keep OpenBLAS's idle threads spinning on the other core (here for 2^4 cycles, the least).
TEST_ENV := PYTHONDONTWRITEBYTECODE= OPENBLAS_THREAD_TIMEOUT=4
PYTEST := $(TEST_ENV) $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: all test test-fast coverage lint types kernels bench docs

all: $(INSTALLED)
	$(BIN)/snakemake all $(ARGS)

test: $(INSTALLED)
	$(MAKE) --jobs 2 --no-print-directory --old-file $(INSTALLED) kernels lint types
	$(PYTEST) $(ARGS)

test-fast: lint kernels
	$(PYTEST) -m "not slow" $(ARGS)

coverage: kernels
	$(PIP) pytest-cov==7.0.0
	$(PYTEST) --cov=scotm --cov=baselines --cov=experiments --cov-report=term-missing:skip-covered $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports

types: $(INSTALLED)
	$(BIN)/mypy

# Once, and not in each of the tests' processes.
kernels: $(INSTALLED)
	$(BIN)/python -c "import scotm; scotm.warm_up()"

bench: $(INSTALLED)
	$(BIN)/python -m experiments.bench --manual docs/performance.md $(ARGS)

docs: $(INSTALLED)-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build $(ARGS)

$(INSTALLED)-docs: $(INSTALLED) docs/_site/requirements.txt
	$(INSTALL) -r docs/_site/requirements.txt
	touch $@

$(INSTALLED): requirements.txt pyproject.toml
	@$(or $(PYTHON),false) $(SUITS) || { \
	  echo "error: this needs Python 3.11, 3.12 or 3.13, $(if $(PYTHON),which $(PYTHON) is not,and found none)."; \
	  echo "Install one, and name it if it is not on your PATH: make PYTHON=/path/to/python3.12"; exit 1; } >&2
	$(if $(filter $(BIN)/python,$(PYTHON)),$(BIN)/python -m ensurepip >/dev/null,$(PYTHON) -m venv $(CLEAR) $(VENV))
	$(INSTALL) -r requirements.txt -e ".[suite,dev]"
	touch $@
