PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint reference

demo: data/demo/truth.csv
	$(BIN)/wakeline run data/demo

test: .venv/.test
	$(BIN)/pytest -n auto --dist loadgroup

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/lint-imports

# The JSON schemas and the reference pages, from the models and the glossary.
reference: .venv/.installed
	$(BIN)/python -m wakeline.pipeline.reference

data/demo/truth.csv: $(wildcard src/wakeline/simulate/*.py) | .venv/.installed
	$(BIN)/wakeline simulate diffuser data/demo

.venv/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.test .venv/.lint: .venv/.%: .venv/.installed
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@
