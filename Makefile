# make           builds the command line and the libraries in target/release
# make test      runs every test, after installing the tools that it lacks
# make lint      checks format, lints, types and docs
# make install   installs the C and C++ package under PREFIX
#
# Each host has a file under make/, which adds to TOOLS, TESTS, INSTALL_TESTS and LINTS.

CARGO ?= cargo
TARGET_DIR := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE_DIR := $(TARGET_DIR)/release

TOOLS := cc dot git
TESTS := test-rust
INSTALL_TESTS := test-install-rust
LINTS := lint-rust

.PHONY: build tools test test-installs lint test-rust test-install-rust lint-rust

build:
	$(CARGO) build --release --workspace

include $(wildcard make/*.mk)

tools:
	@scripts/require $(TOOLS)

$(TESTS) $(INSTALL_TESTS) $(LINTS): | tools

test: $(TESTS)

# Installs each package outside the checkout, as its users would, and runs it there.
test-installs: $(INSTALL_TESTS)

lint: $(LINTS)

test-rust:
	$(CARGO) test --workspace

test-install-rust: build
	tests/cli/install $(RELEASE_DIR)

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) fmt --all --check --manifest-path benches/peers/Cargo.toml
	$(CARGO) fmt --check --manifest-path .fuzz/Cargo.toml
	$(CARGO) clippy --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --workspace --no-deps --lib
