PYTHON ?= python3
BIN := .venv/bin

# pip's own output is shown only if it fails.
install = $(BIN)/pip install --disable-pip-version-check --editable $(1) >.venv/pip.log 2>&1 || { cat .venv/pip.log; exit 1; }

.PHONY: demo test lint docs system-packages

demo: .venv/installed
	@$(BIN)/deduction demo

# Tests start many processes, and under PYTHONDONTWRITEBYTECODE each would compile the package again.
test: .venv/installed-dev system-packages
	@$(BIN)/python -m compileall -q deduction
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -q

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "The manual is in site/index.html."

system-packages:
	@.ci/system-packages

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	@$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | .venv/pyvenv.cfg
	@echo "Installing deduction into .venv ..."
	@$(call install,.)
	@touch $@

.venv/installed-docs: pyproject.toml | .venv/pyvenv.cfg
	@echo "Installing deduction and MkDocs into .venv ..."
	@$(call install,".[docs]")
	@touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | .venv/pyvenv.cfg
	@echo "Installing deduction, its extras and the test tools into .venv ..."
	@$(call install,".[dev]")
	@touch $@ .venv/installed .venv/installed-docs
