PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-oldest test-package bench pictures

demo: $(VENV)/.installed
	$(BIN)/dominance report --example

test: $(VENV)/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

# The tests again, with every dependency at its declared minimum.
test-oldest:
	$(PYTHON) -m venv --clear $(VENV)-oldest
	grep -oE '"[a-z0-9-]+>=[0-9.]+' pyproject.toml | sed 's/"//; s/>=/==/' | grep -v hatchling > $(VENV)-oldest/oldest.txt
	$(VENV)-oldest/bin/pip install --quiet --constraint $(VENV)-oldest/oldest.txt --editable ".[test]"
	$(VENV)-oldest/bin/pytest

test-package: $(VENV)/.installed-test
	bash .ci/check-package $(BIN)/python

bench: $(VENV)/.installed-bench
	$(BIN)/python benchmarks/run.py

pictures: $(VENV)/.installed
	$(BIN)/python docs/pictures.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
