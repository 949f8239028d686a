# Other systems, built on Debian: `make windows`, `make test-windows` and `make test-musl`.
# PORT_FLAGS is added to their compilers' options.

SOURCES := $(abspath $(BUILD))/sources
LINKED_SOURCES := zlib libpng1.6 nettle libarchive bzip2 xz-utils libzstd
WINDOWS_NAME := nordisk-$(VERSION)-windows
WINDOWS_BUILD := $(abspath $(BUILD))/windows
MUSL_BUILD := $(abspath $(BUILD))/musl
# What leans on the C library or the host, and the manual's examples. ONLY picks others.
MUSL_TESTS := archive cards content docs file_verbs flux_merge host_names interactive no_host \
              promdisk.bats rom_burning testboot write_faults

# $(call make_libraries,FOLDER,HOST,CC,AR), and what then builds against them.
make_libraries = $(MAKE) -f mk/libraries.mk SOURCES=$(SOURCES) GNULIB=$(abspath $(GNULIB)) \
                     PREFIX=$(1)/libraries HOST=$(2) CC='$(3)' AR=$(4)
with_libraries = BUILD=$(1) CPPFLAGS='-isystem $(1)/libraries/include'

.PHONY: sources windows test-windows test-musl
sources: | $(SETUP)
	@mk/sources $(SOURCES) $(LINKED_SOURCES) cmocka

windows: sources
	+$(call make_libraries,$(WINDOWS_BUILD),$(WINDOWS_HOST),$(WINDOWS_HOST)-gcc,$(WINDOWS_HOST)-ar)
	$(MAKE) programs $(call with_libraries,$(WINDOWS_BUILD)) CC=$(WINDOWS_HOST)-gcc \
	    AR=$(WINDOWS_HOST)-ar CFLAGS='-O2 $(PORT_FLAGS)' LDFLAGS='-s -L$(WINDOWS_BUILD)/libraries/lib'
	rm -rf $(WINDOWS_BUILD)/$(WINDOWS_NAME) $(BUILD)/$(WINDOWS_NAME).zip
	mkdir -p $(WINDOWS_BUILD)/$(WINDOWS_NAME)/licences
	cd $(WINDOWS_BUILD)/$(WINDOWS_NAME) && cp ../bin/*.exe ../libraries/lib/libarchive.dll . && \
	    cp -R $(addprefix $(CURDIR)/,README.md LICENSE docs examples) . && \
	    $(foreach name,$(LINKED_SOURCES),cp $(SOURCES)/$(name)/debian/copyright licences/$(name).txt &&) \
	    cp /usr/share/doc/mingw-w64-common/copyright licences/mingw-w64.txt && \
	    cp $(abspath $(GNULIB))/doc/COPYING.LESSERv2 licences/gnulib.txt && \
	    cp $(addprefix /usr/share/common-licenses/,Apache-2.0 GPL-2 GPL-3 LGPL-3) licences
	cd $(WINDOWS_BUILD) && zip -qrX ../$(WINDOWS_NAME).zip $(WINDOWS_NAME)

test-windows: windows programs
	@tests/ports/windows $(abspath $(BUILD)) $(WINDOWS_NAME) $(ONLY)

test-musl: sources
	+$(call make_libraries,$(MUSL_BUILD),$(TARGET:gnu=musl),musl-gcc,ar)
	$(MAKE) test $(call with_libraries,$(MUSL_BUILD)) CC=musl-gcc CFLAGS='-O1 $(PORT_FLAGS)' \
	    ONLY='$(or $(ONLY),$(MUSL_TESTS))' \
	    LDFLAGS='-L$(MUSL_BUILD)/libraries/lib -Wl,-rpath,$(MUSL_BUILD)/libraries/lib'
