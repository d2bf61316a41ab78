PYTHON ?= python3
VENV ?= .venv
SUDO ?= $(shell [ "$$(id -u)" = 0 ] || echo sudo)
READY := $(VENV)/.installed

.PHONY: report test lint coq

# Check the paper and write report/. Pass options like this: make report ARGS="--grid quick"
report: $(READY)
	$(VENV)/bin/python -m certify all $(ARGS)

# Each core takes whole files, so a module's fixtures are built once. For one process: make test ARGS="-n 0"
# Many tests start Python, and each start would compile the package again if bytecode were switched off.
test: $(READY)
	PYTHONDONTWRITEBYTECODE= $(VENV)/bin/python -m pytest -n logical --maxprocesses 8 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(READY)
	$(VENV)/bin/python -m pip install --quiet --editable ".[dev]"
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

# Optional. With Coq, `make report` also proves the whole statements.
coq:
	@command -v apt-get >/dev/null || { \
	  echo "There is no apt here. With opam: opam install coq.8.16.1 coq-coquelicot coq-interval" >&2; \
	  echo "The last two are in the repository coq-released." >&2; exit 1; }
	$(SUDO) apt-get update -qq
	$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends coq libcoq-coquelicot libcoq-interval

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "certify needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".[test]"
	touch $@
