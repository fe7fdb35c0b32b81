# Every target sets up .venv by itself. Pass flags to a build as: make book FLAGS=--quick
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: book test lint notebooks lab store readme pins

book: $(READY)
	$(BIN)/cyclelife build $(FLAGS)

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(FLAGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# Pair each chapter's script with a notebook, and put a blank lab wherever there is none yet.
notebooks: $(READY)
	$(BIN)/python -m analysis.building.pairing

lab: notebooks $(READY)-lab
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter-lab book/index.ipynb $(FLAGS)

# Recompute the bundled features from the measurements, and all that ships fitted to them.
store: $(READY)
	$(BIN)/python -m analysis.features.store
	$(BIN)/python -m analysis.prediction.export
	$(BIN)/python -m analysis.forecasting.public
	$(BIN)/python -m analysis.benchmark.store

# Rewrite the README's findings and picture from the last full build.
readme: $(READY)
	$(BIN)/python -m analysis.report.readme

# After a change to pyproject.toml. It needs uv, and keeps each pin that still fits. The two options
# keep pip from compiling anything, and it needs them in this order.
WHEELS := '--only-binary=:all:' '--no-binary=access-parser'
PIN := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 $(WHEELS) \
	--no-header --no-annotate --extra dev --output-file pins.tmp.txt
pins:
	grep -h == requirements.txt > pins.tmp.txt
	$(PIN)
	{ printf '%s\n' '# Every dependency of .[dev], for all platforms. Written by `make pins`.' $(WHEELS); \
	  cat pins.tmp.txt; } > requirements.txt
	$(call PIN_MORE,lab,requirements.txt,JupyterLab)
	$(call PIN_MORE,course,requirements-lab.txt,nbgrader)
	rm pins.tmp.txt

# The pins that an extra adds to those of another file.
define PIN_MORE
	cp pins.tmp.txt pins.before.txt
	grep == requirements-$1.txt >> pins.tmp.txt
	$(PIN) --extra $1 --constraints $2
	{ printf '%s\n' '# $3 too. Written by `make pins`.' '-r $2'; \
	  grep -vxFf pins.before.txt pins.tmp.txt; } > requirements-$1.txt
	rm pins.before.txt
endef

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) check_machine.py
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --editable .
	touch $@

$(READY)-%: requirements-%.txt $(READY)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $<
	touch $@
