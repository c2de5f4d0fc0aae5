PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test benchmarks lint peers constraints

demo: .venv/runs
	$(BIN)/commission demo

test: peers lint
	$(BIN)/pytest --numprocesses 4

benchmarks: peers .venv/tests
	$(BIN)/python -m benchmarks

lint: .venv/tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	sh tests/page/lint.sh

# Other people's Modbus and OPC UA programs, and a browser.
peers:
	sh tests/peers/install.sh

constraints: .venv/tests
	$(INSTALL) uv
	$(BIN)/uv pip compile pyproject.toml --quiet --extra test --universal --python-version 3.11 \
		--no-header --no-annotate --no-emit-index-url --output-file constraints.txt

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/runs: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) --editable .
	touch $@

.venv/tests: .venv/pyvenv.cfg pyproject.toml constraints.txt
	$(INSTALL) --editable ".[test]"
	touch $@ .venv/runs
