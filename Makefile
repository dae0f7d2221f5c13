# Assumes only make and Python 3.11 or later. `make PYTHON=/path/to/python` picks the interpreter.
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$name && break; done)
# Passed on to the target's command: `make serve ARGS="--port 9000"`.
ARGS ?=

BIN := .venv/bin
PIP := -m pip install --quiet --disable-pip-version-check
# pip would compile the bytecode on one core, and that of the libraries' own tests too.
INSTALL := $(BIN)/python $(PIP) --no-compile --constraint constraints.txt -e client -e
BYTECODE := $(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib service workers
ENGINES := $(shell find workers/engines -name '*.py')

.PHONY: install serve test test-slow lint bench openapi
.NOTPARALLEL:

install: .venv/.dev .venv/.compiled

# With exec, the signal that make passes on reaches the supervisor and not a shell.
serve: .venv/.compiled
	exec $(BIN)/latent-credit serve $(ARGS)

# The fuzzers are slow tests, and cannot be collected without the development tools.
test: .venv/.test .venv/.compiled
	$(BIN)/pytest -n 2 --dist loadgroup --ignore tests/fuzz $(ARGS)

test-slow: install
	$(BIN)/pytest -m slow $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv-peers/.installed
	$(BIN)/python -m benchmarks $(ARGS)

# Through a second file, so that a failure leaves the document as it was.
openapi: .venv/.dev
	$(BIN)/python -m service.openapi > .venv/openapi.json
	@mkdir -p openapi
	mv .venv/openapi.json openapi/openapi.json
	$(BIN)/python -m scripts.client_types
	$(BIN)/python -m scripts.warning_codes

.venv/bin/pip .venv-peers/bin/pip:
	$(or $(PYTHON),$(error Python 3.11 or later is needed, and none was found)) -m venv $(@:/bin/pip=)

# Each set of packages holds the one before it.
.venv/.runtime: pyproject.toml constraints.txt | .venv/bin/pip
	$(INSTALL) .
	-$(BYTECODE)
	@touch $@

.venv/.test: pyproject.toml constraints.txt | .venv/bin/pip
	$(INSTALL) '.[test]'
	-$(BYTECODE)
	@touch .venv/.runtime $@

.venv/.dev: pyproject.toml constraints.txt | .venv/bin/pip
	$(INSTALL) '.[dev]'
	-$(BYTECODE)
	@touch .venv/.runtime .venv/.test $@

.venv/.compiled: $(ENGINES) | .venv/.runtime
	@echo "Compiling the engines, which takes up to a minute."
	$(BIN)/python -m workers --compile
	@touch $@

.venv-peers/.installed: benchmarks/peers/requirements.txt | .venv-peers/bin/pip
	.venv-peers/bin/python $(PIP) --requirement $<
	@touch $@
