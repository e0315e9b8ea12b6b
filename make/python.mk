# The Python package.
#
# make wheel          builds the wheel (manylinux on Linux) and the sdist in target/python/dist
# make bench-python   times the corpus from Python and from the command line, and a condition

PYTHON ?= python3
PYTHON_DIR := $(TARGET_DIR)/python
PYTHON_BIN := $(PYTHON_DIR)/venv/bin
PYTHON_TOOLS := $(PYTHON_DIR)/venv/requirements-dev.txt
WHEEL_PYTHON := $(PYTHON_DIR)/wheel-venv/bin/python
WHEEL_TOOLS := $(PYTHON_DIR)/wheel-venv/requirements-wheel.txt
PYTHON_LIBRARY ?= $(RELEASE_DIR)/libeqsat.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
# The tests start many processes, which would each compile what they import if there were no cache.
PYTHON_ENV = EQSAT_LIBRARY="$(PYTHON_LIBRARY)" PYTHONPATH="$(CURDIR)/bindings/python/src" \
	PYTHONDONTWRITEBYTECODE= PYTHONPYCACHEPREFIX="$(PYTHON_DIR)/pycache"
PYTHON_MYPY = MYPYPATH=bindings/python/src $(PYTHON_BIN)/mypy --config-file bindings/python/pyproject.toml \
	--cache-dir $(PYTHON_DIR)/mypy
# All Python but the tests and the package, which is checked strictly.
PYTHON_SCRIPTS = $(shell git ls-files '*.py' ':!bindings/python/src' ':!tests/' ':!*/tests/*')

TOOLS += python3-venv dot nm
TESTS += test-python
INSTALL_TESTS += test-install-python
LINTS += lint-python

.PHONY: wheel test-python test-install-python lint-python bench-python

$(PYTHON_TOOLS): bindings/python/requirements-dev.txt
$(WHEEL_TOOLS): bindings/python/requirements-wheel.txt
$(PYTHON_TOOLS) $(WHEEL_TOOLS):
	@make/require python3-venv
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --requirement $<
	cp $< $@

# The wheel's library is linked in another way, so it must not take the place of the one in target/release.
# Its build starts afresh, since an sdist's files all have one old date, by which Cargo would see no change.
wheel: $(WHEEL_TOOLS)
	rm -rf $(PYTHON_DIR)/dist $(PYTHON_DIR)/rust
	CARGO_TARGET_DIR=$(PYTHON_DIR)/rust bindings/python/build-wheel $(WHEEL_PYTHON) $(PYTHON_DIR)/dist

test-python: build $(PYTHON_TOOLS)
	cd bindings/python && $(PYTHON_ENV) $(PYTHON_BIN)/python -m pytest

test-install-python: build $(WHEEL_TOOLS)
	bindings/python/tests/install/run $(WHEEL_PYTHON) $(RELEASE_DIR)

lint-python: $(PYTHON_TOOLS)
	$(PYTHON_BIN)/ruff check .
	$(PYTHON_BIN)/ruff format --check .
	$(PYTHON_MYPY) --strict bindings/python/src
	$(PYTHON_MYPY) --scripts-are-modules $(PYTHON_SCRIPTS)

bench-python: build
	$(PYTHON_ENV) $(PYTHON) bindings/python/benches/corpus.py $(RELEASE_DIR)/eqsat ../shared/corpus/expressions.txt
	$(PYTHON_ENV) $(PYTHON) bindings/python/benches/condition.py
