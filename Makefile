PYTHON ?= python3
BIN := .venv/bin

# The tests import a small part of PyTorch and the other tools, so their bytecode is written on first use.
unexport PYTHONDONTWRITEBYTECODE

# pip's own output is shown only if it fails.
install = $(BIN)/pip install --disable-pip-version-check $(2) --editable $(1) >.venv/pip.log 2>&1 || { cat .venv/pip.log; exit 1; }

.PHONY: demo test lint docs system-packages

demo: .venv/installed
	@$(BIN)/deduction demo

# The tests fill the cores with processes, so PyTorch and NumPy get one thread in each.
test: .venv/installed-dev system-packages
	OMP_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -q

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
	@$(call install,".[dev]",--no-compile)
	@touch $@ .venv/installed .venv/installed-docs
