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

make_libraries = $(MAKE) -f mk/libraries.mk SOURCES=$(SOURCES) GNULIB=$(abspath $(GNULIB))
make_windows_libraries = $(make_libraries) PREFIX=$(WINDOWS_BUILD)/libraries HOST=$(WINDOWS_HOST) \
                         CC=$(WINDOWS_HOST)-gcc AR=$(WINDOWS_HOST)-ar
make_musl_libraries = $(make_libraries) PREFIX=$(MUSL_BUILD)/libraries HOST=$(TARGET:gnu=musl) \
                      CC=musl-gcc
make_windows = $(MAKE) BUILD=$(WINDOWS_BUILD) CC=$(WINDOWS_HOST)-gcc AR=$(WINDOWS_HOST)-ar \
               CFLAGS='-O2 $(PORT_FLAGS)' CPPFLAGS='-isystem $(WINDOWS_BUILD)/libraries/include' \
               LDFLAGS='-s -L$(WINDOWS_BUILD)/libraries/lib'
make_musl = $(MAKE) BUILD=$(MUSL_BUILD) CC=musl-gcc CFLAGS='-O1 $(PORT_FLAGS)' \
            CPPFLAGS='-isystem $(MUSL_BUILD)/libraries/include' \
            LDFLAGS='-L$(MUSL_BUILD)/libraries/lib -Wl,-rpath,$(MUSL_BUILD)/libraries/lib'

PORTS := windows musl
.PHONY: sources windows test-windows test-musl $(foreach step,linked loaded programs,$(PORTS:=-$(step)))
sources: | $(SETUP)
	@mk/sources $(SOURCES) $(LINKED_SOURCES) cmocka

$(PORTS:=-linked): %-linked: sources
	+$(make_$*_libraries) linked

# These two run side by side, since a configure script keeps only one core busy.
$(PORTS:=-loaded): %-loaded: %-linked
	+$(make_$*_libraries) loaded
$(PORTS:=-programs): %-programs: %-linked
	+$(make_$*) programs

windows: windows-loaded windows-programs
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

test-musl: musl-loaded musl-programs
	+$(make_musl) test ONLY='$(or $(ONLY),$(MUSL_TESTS))'
