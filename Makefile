# nordisk. Everything that is built lands in $(BUILD).
#
#   make            the five programs, the library and the manual pages
#   make setup      install the Debian packages that are missing; may precede any other goal
#   make demo       format a disk, build an EPROM set from it and boot that
#   make web        the page for a browser; `make web-lint web-test` checks it
#   make windows    a zip of the programs for Windows; `make test-windows test-musl` tries the ports
#   make test       the tests; `make sanitize` runs them under ASan and UBSan
#   make lint       clang-format, clang-tidy and shellcheck; `make format` mends the layout
#   make typecheck  compile the source with warnings as errors
#   make layers     check that includes point the right way, and that the core needs no host
#   make bench, make fuzz, make install, make uninstall, make dist, make deb, make clean

VERSION := 2.0.0
BUILD ?= build
CFLAGS ?= -O2 -g

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:

include $(addprefix mk/,system.mk build.mk setup.mk gnulib.mk manual.mk demo.mk test.mk lint.mk \
                        fuzz.mk bench.mk install.mk web.mk ports.mk)

.PHONY: clean
clean:
	rm -rf $(BUILD)
