PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
INSTALLED_FOR_DEMO := .venv/installed-for-demo
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt
# Prefect is most of the installation, and only fibrelab-flows needs it.
WITHOUT_PREFECT := import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
	print(*(each for each in project["dependencies"] if not each.startswith("prefect")), sep="\n")
QUICK := codes compatibility evaluation model procedures qa statistics validation curves/test_doubt.py test_surface.py

.PHONY: demo test quick lint benchmark setup

demo: $(INSTALLED_FOR_DEMO)
	@echo "Evaluating the simulated batches in raw_data."
	@$(BIN)/fibrelab run raw_data

test: $(INSTALLED)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

quick: $(INSTALLED)
	$(BIN)/pytest -q -n auto --maxprocesses 4 $(addprefix tests/,$(QUICK))

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(INSTALLED)
	$(BIN)/python benchmarks/speed.py

setup: $(INSTALLED)

$(BIN)/pip:
	@echo "Making the environment .venv."
	@$(PYTHON) -m venv .venv

$(INSTALLED_FOR_DEMO): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing what fibrelab needs. This takes about a minute, once."
	@$(BIN)/python -c '$(WITHOUT_PREFECT)' > .venv/needed.txt
	@$(INSTALL) --no-compile --requirement .venv/needed.txt
	@$(INSTALL) --no-deps --editable .
	@touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing fibrelab with every extra and the test tools. This takes a few minutes, once."
	$(INSTALL) --editable ".[all,dev]"
	$(BIN)/python -m compileall -q pipeline flows
	touch $@ $(INSTALLED_FOR_DEMO)
