PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run test install lint

run: install
	$(BIN)/railkg serve --sample --port $(PORT)

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

install: .venv/installed

lint: install
	$(BIN)/pip install --quiet --constraint constraints.txt $$($(BIN)/python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']['lint'])")
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml constraints.txt package.json package-lock.json
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "railkg needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --disable-pip-version-check --constraint constraints.txt --editable '.[test]'
	@echo "Compiling the journey search…"
	$(BIN)/python -c "from railkg.timetable.planner.search import warm_up; warm_up()"
	touch $@
