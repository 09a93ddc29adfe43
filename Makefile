PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
IN_PARALLEL ?= --numprocesses auto --maxprocesses 4 --dist worksteal
NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2> /dev/null
TOO_OLD = dominance needs Python 3.11 or later, and '$(PYTHON)' is older or missing. \
Name another, as in: make $(or $(MAKECMDGOALS),demo) PYTHON=python3.12
CHECK_PYTHON = $(PYTHON) $(NEW_ENOUGH) || { echo "$(TOO_OLD)" >&2; exit 1; }

.PHONY: demo test test-oldest test-package bench pictures docs

demo: $(VENV)/.installed
	$(BIN)/dominance report --example

test: $(VENV)/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest $(IN_PARALLEL)

# The tests again, with every dependency at its declared minimum.
test-oldest:
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv --clear $(VENV)-oldest
	grep -oE '"[a-z0-9-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' | grep -v hatchling > $(VENV)-oldest/oldest.txt
	$(VENV)-oldest/bin/pip install --quiet --constraint $(VENV)-oldest/oldest.txt --editable ".[test]"
	$(VENV)-oldest/bin/pytest $(IN_PARALLEL)

test-package: $(VENV)/.installed-test
	bash .ci/check-package $(BIN)/python

bench: $(VENV)/.installed-bench
	$(BIN)/python benchmarks/run.py

pictures: $(VENV)/.installed
	$(BIN)/python docs/pictures.py

# Always from scratch: Sphinx does not repeat the warnings of a page that has not changed.
docs: $(VENV)/.installed-docs
	rm -rf build/docs docs/api/generated
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going docs build/docs
	@echo "Open build/docs/index.html"

# An environment keeps the Python that first made it. One that is too old, or half made, is cleared.
$(VENV)/.installed: pyproject.toml
	@if ! { $(BIN)/python $(NEW_ENOUGH) && test -x $(BIN)/pip; }; then \
		$(CHECK_PYTHON); \
		$(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV); \
	fi
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
