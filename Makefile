# make           builds the command line and the libraries in target/release
# make test      runs every test, after installing the tools that it lacks
# make lint      checks format, lints, types and docs
# make ci        runs the tests, the lints and the tests of installing, side by side under -j
# make install   installs the C and C++ package under PREFIX
#
# Each host has a .mk file under make/, which adds to TOOLS, TESTS, INSTALL_TESTS and LINTS.

CARGO ?= cargo
TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE_DIR := $(TARGET_DIR)/release
# The Cargo profile of the Rust tests and lints, and which targets `make build` builds if not the default ones.
PROFILE ?= dev
BUILD_TARGETS ?=

# Cargo and CMake choose their own number of jobs, and would complain of a job server that they cannot reach.
unexport MAKEFLAGS MFLAGS

# The folders in which the releases recorded their interfaces.
RECORDS := $(patsubst %/commit,%,$(wildcard tests/release/*/commit))

TOOLS := cc dot git
TESTS := test-rust
INSTALL_TESTS := test-install-rust
LINTS := lint-rust

.PHONY: build tools ci test test-installs lint test-rust test-units test-docs test-install-rust lint-rust

build:
	$(CARGO) build --release --workspace $(BUILD_TARGETS)

include $(wildcard make/*.mk)

# These wait for the build that `test-rust` starts, so under -j the hosts' tests go before them.
TESTS += test-units test-docs

tools:
	@make/require $(TOOLS)

$(TESTS) $(INSTALL_TESTS) $(LINTS): | tools

# Under -j, the short jobs come last, so that no core is left idle at the end.
ci: test test-installs lint

test: $(TESTS)

# Installs each package outside the checkout, as its users would, and runs it there.
test-installs: $(INSTALL_TESTS)

lint: $(LINTS)

test-rust:
	$(CARGO) test --profile $(PROFILE) --no-fail-fast --workspace --test '*' --examples --bench rebuilding

# Unit tests need a build of their own, which would take longer to optimise than they take to run.
test-units:
	$(CARGO) test --profile $(PROFILE) --workspace --lib --config profile.dev.package.eqsat.opt-level=0

test-docs:
	$(CARGO) test --profile $(PROFILE) --workspace --doc

test-install-rust: build
	tests/cli/install $(RELEASE_DIR)

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) fmt --all --check --manifest-path benches/peers/Cargo.toml
	$(CARGO) fmt --check --manifest-path .fuzz/Cargo.toml
	$(CARGO) clippy --profile $(PROFILE) --workspace --all-targets -- -D warnings
	$(CARGO) clippy --profile $(PROFILE) --package eqsat-engine -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --profile $(PROFILE) --workspace --no-deps --lib
