# The Racket package and demo.
#
# make install-racket   installs the package, with a copy of the library, for the current user
# make bench-racket     times the corpus from Racket and from the command line

RACKET_DIR := $(TARGET_DIR)/racket
RACKET_LIBRARY ?= $(RELEASE_DIR)/libeqsat.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
# An add-on directory of its own keeps the user's packages, an installed eqsat among them, out of the checks.
RACKET_ENV = EQSAT_LIBRARY="$(RACKET_LIBRARY)" PLTADDONDIR="$(RACKET_DIR)/addon"
# `raco make` goes by contents, but `racket` would compile in memory any source that a checkout has made newer.
RACKET_COMPILED_ENV = $(RACKET_ENV) PLT_COMPILED_FILE_CHECK=exists
RACKET_SOURCES := bindings/racket/main.rkt $(wildcard bindings/racket/private/*.rkt racket-demo/*.rkt)

TOOLS += raco nm
TESTS += test-racket
INSTALL_TESTS += test-install-racket
LINTS += lint-racket

.PHONY: install-racket compile-racket test-racket test-install-racket lint-racket bench-racket

install-racket: build
	bindings/racket/install "$(RACKET_LIBRARY)"

compile-racket: build
	@make/require raco
	$(RACKET_ENV) raco make bindings/racket/tests/main.rkt bindings/racket/benches/*.rkt racket-demo/main.rkt

test-racket: compile-racket
	$(RACKET_COMPILED_ENV) raco test bindings/racket/tests/main.rkt

test-install-racket: build
	bindings/racket/tests/install/run "$(RACKET_LIBRARY)"

# Rendering the reference also runs its examples.
lint-racket: compile-racket
	$(RACKET_ENV) raco link --name eqsat bindings/racket
	@$(RACKET_ENV) racket bindings/racket/tests/lint.rkt $(RACKET_SOURCES)
	$(RACKET_ENV) raco scribble --quiet --dest "$(RACKET_DIR)/doc" bindings/racket/scribblings/eqsat.scrbl

bench-racket: compile-racket
	$(RACKET_COMPILED_ENV) racket bindings/racket/benches/corpus.rkt \
		$(RELEASE_DIR)/eqsat ../shared/corpus/expressions.txt
