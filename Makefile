# Each target sets up its own virtual environment, and again when pyproject.toml changes.
PYTHON ?= python3

.PHONY: demo test lint

demo: .venv/installed
	.venv/bin/hybridroute demo

test: .venv/installed-test
	.venv/bin/pytest --numprocesses auto --maxprocesses 4 --dist loadscope

lint: .venv/installed-test .venv/installed-lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-%: pyproject.toml | .venv/bin/pip
	.venv/bin/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
