# The C and C++ package.
#
# make install [PREFIX=/usr/local] [DESTDIR=...] [LIBDIR=...] [INCLUDEDIR=...], and make uninstall
# make header   rewrites include/eqsat.h after a change to src/ffi

PREFIX ?= /usr/local
# The package's files are read from other directories, so a relative path must not end up in them.
absolute = $(if $(filter /%,$(firstword $(1))),$(1),$(CURDIR)/$(1))
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

C_LIBRARY_DIR ?= $(RELEASE_DIR)
C_TEST_DIR := $(TARGET_DIR)/c-tests
C_VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
C_ABI := $(shell sed -n 's/^.define EQSAT_ABI_VERSION //p' include/eqsat.h)

ifeq ($(shell uname -s),Darwin)
C_SHARED := libeqsat.dylib
C_SONAME := libeqsat.$(C_ABI).dylib
C_LOADER_NAME := @rpath/$(C_SONAME)
C_SYSTEM_LIBS := -liconv -lm
else
C_SHARED := libeqsat.so
C_SONAME := libeqsat.so.$(C_ABI)
C_LOADER_NAME := $(C_SONAME)
C_SYSTEM_LIBS := -lpthread -ldl -lm
VALGRIND ?= valgrind --quiet --error-exitcode=1 --leak-check=full --fair-sched=yes
TOOLS += valgrind
endif

TOOLS += c++ cmake nm pkg-config
TESTS += test-c
INSTALL_TESTS += test-install-c

.PHONY: install uninstall header test-c test-install-c

C_LIB = $(DESTDIR)$(call absolute,$(LIBDIR))
C_INCLUDE = $(DESTDIR)$(call absolute,$(INCLUDEDIR))

sed_value = $(subst |,\|,$(subst &,\&,$(1)))
# $(call install_template,NAME,DIRECTORY)
install_template = sed \
	$(foreach name,PREFIX LIBDIR INCLUDEDIR,-e "s|@$(name)@|$(call sed_value,$(call absolute,$($(name))))|") \
	$(foreach name,VERSION SONAME LOADER_NAME SYSTEM_LIBS,-e "s|@$(name)@|$(C_$(name))|") \
	make/templates/$(1).in > "$(C_LIB)/$(2)/$(1)" && chmod 644 "$(C_LIB)/$(2)/$(1)"

install: build
	install -d "$(C_INCLUDE)/eqsat" "$(C_LIB)/pkgconfig" "$(C_LIB)/cmake/eqsat"
	install -m 644 include/eqsat.h include/eqsat.hpp "$(C_INCLUDE)"
	install -m 644 include/eqsat/*.hpp "$(C_INCLUDE)/eqsat"
	install -m 644 "$(C_LIBRARY_DIR)/libeqsat.a" "$(C_LIB)"
	install -m 755 "$(C_LIBRARY_DIR)/$(C_SHARED)" "$(C_LIB)/$(C_SONAME)"
	ln -sf $(C_SONAME) "$(C_LIB)/$(C_SHARED)"
	@$(call install_template,eqsat.pc,pkgconfig)
	@$(call install_template,eqsat-static.pc,pkgconfig)
	@$(call install_template,eqsatConfig.cmake,cmake/eqsat)
	@$(call install_template,eqsatConfigVersion.cmake,cmake/eqsat)

uninstall:
	rm -f $(foreach header,$(wildcard include/eqsat.h* include/eqsat/*),"$(C_INCLUDE)/$(header:include/%=%)")
	rm -f $(foreach file,libeqsat.a $(C_SHARED) $(C_SONAME) pkgconfig/eqsat.pc pkgconfig/eqsat-static.pc \
		cmake/eqsat/eqsatConfig.cmake cmake/eqsat/eqsatConfigVersion.cmake,"$(C_LIB)/$(file)")
	-rmdir "$(C_INCLUDE)/eqsat" "$(C_LIB)/cmake/eqsat"

header:
	EQSAT_WRITE_HEADER=1 $(CARGO) test --test ffi

C_WARNINGS := -Wall -Wextra -pedantic -Wshadow -Wconversion -Werror
C_COMPILE = $(CC) -std=c99 $(C_WARNINGS) -g -Iinclude
CXX_COMPILE = $(CXX) -std=c++17 $(C_WARNINGS) -g -Iinclude
C_LINK = -pthread -L$(C_LIBRARY_DIR) -Wl,-rpath,$(C_LIBRARY_DIR) -leqsat -lm
C_CHECKOUT = -DCHECKOUT='"$(CURDIR)"'
C_HEADERS := $(wildcard include/eqsat.h* include/eqsat/* tests/ffi/*/*.h*)

$(C_TEST_DIR)/c: $(wildcard tests/ffi/c/*.c) $(C_HEADERS) | build
	@mkdir -p $(@D)
	$(C_COMPILE) $(C_CHECKOUT) $(filter %.c,$^) -o $@ $(C_LINK)

$(C_TEST_DIR)/cpp: $(wildcard tests/ffi/cpp/*.cpp) $(C_HEADERS) | build
	@mkdir -p $(@D)
	$(CXX_COMPILE) $(C_CHECKOUT) $(filter %.cpp,$^) -o $@ $(C_LINK)

# The tests of scale measure the process itself, so they run without valgrind.
test-c: $(C_TEST_DIR)/c $(C_TEST_DIR)/cpp
	tests/ffi/check-exports $(C_LIBRARY_DIR)/$(C_SHARED)
	$(C_COMPILE) -fsyntax-only benches/peers/eqsat/worker.c
	$(CXX_COMPILE) -Wno-deprecated-declarations -fsyntax-only $(RECORDS:=/client.cpp)
	cd $(C_TEST_DIR) && $(VALGRIND) ./c && ./c scale && ./c process
	cd $(C_TEST_DIR) && $(VALGRIND) ./cpp && ./cpp scale
	tests/ffi/run-examples c "$(C_COMPILE)" "$(C_LINK)" $(wildcard README.md docs/*.md docs/*/*.md)
	tests/ffi/run-examples cpp "$(CXX_COMPILE)" "$(C_LINK)" $(wildcard README.md docs/*.md docs/*/*.md)

test-install-c: build
	MAKE="$(MAKE_COMMAND)" tests/ffi/install/run
