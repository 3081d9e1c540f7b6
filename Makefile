# Each target makes .venv itself. PYTHON picks the interpreter, which must be 3.11 or newer.
ifeq ($(OS),Windows_NT)
PYTHON ?= py -3
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif

DEMO := fixtures/departments/ocean-city/ocean-city.md

.PHONY: demo test lint

demo: .venv/has-base
	"$(BIN)/runcard" convert $(DEMO) -o build/plan.json
	"$(BIN)/runcard" resolve build/plan.json --area 3 --level "working fire"
	"$(BIN)/runcard" verify build/plan.json $(DEMO)

test: .venv/has-test
	"$(BIN)/python" -m pytest

lint: .venv/has-dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy" --strict runcard
	"$(BIN)/lint-imports"

# The last step marks success, so that an interrupted install is tried again. "base" is the package with no extra.
.venv/has-%: pyproject.toml
	$(PYTHON) -c "import sys; sys.exit('runcard needs Python 3.11 or newer: set PYTHON.' if sys.version_info < (3, 11) else 0)"
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --editable ".$(if $(filter base,$*),,[$*])"
	echo installed > $@
