# The library and the programs. A new source file needs no line here.

WARNINGS := -Wall -Wextra -Wconversion -Wpedantic -Wstrict-prototypes \
            -Wmissing-prototypes -Wformat=2 -Wvla $(SYSTEM_WARNINGS)
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -DND_VERSION='"$(VERSION)"' \
                -Ilib -Itools -Iemu -Itests -idirafter $(BUILD)/gnulib $(SYSTEM_FLAGS)
$(BUILD)/obj/lib/host/%.o tidy/lib/host/%: PROJECT_FLAGS += -DND_LIBARCHIVE='"$(LIBARCHIVE)"'
$(BUILD)/obj/emu/cpu/%.o: PROJECT_FLAGS += $(if $(findstring -fsanitize,$(CFLAGS)),-DND_SANITIZED)
# gcc would pack the 6809's two accumulators into a vector, and unpack it for every instruction.
$(BUILD)/obj/emu/cpu/%.o: PROJECT_FLAGS += -fno-tree-slp-vectorize
COMPILE = $(CC) $(PROJECT_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -pthread -MMD -MP
LIBRARIES := $(SYSTEM_LIBRARIES) -lpng -lnettle -lz -lm -pthread
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LIBRARIES) $(LDLIBS)

sources_in = $(sort $(shell find $(1) -name '*.c' ! -path '*/$(OTHER_HOST)/*'))
objects_in = $(patsubst %.c,$(BUILD)/obj/%.o,$(call sources_in,$(1)))

PROGRAMS := $(patsubst %/main.c,%,$(wildcard tools/*/main.c))
BINARIES := $(PROGRAMS:tools/%=$(BUILD)/bin/%$(EXE))
LIBRARY := $(BUILD)/lib/libnordisk.a
SHARED_LIBRARY := $(BUILD)/lib/$(SONAME)
CLI := $(BUILD)/obj/cli.a
PUBLIC_OBJECTS := $(call objects_in,$(wildcard lib/*.c lib/public))
HOST_OBJECTS := $(call objects_in,lib/host)
# The core, lib/ops and the emulator: all that runs with no host.
CORE_OBJECTS := $(filter-out $(PUBLIC_OBJECTS) $(HOST_OBJECTS),$(call objects_in,lib emu))

.PHONY: all programs
all: programs $(SHARED_LIBRARY)
programs: $(BINARIES)

$(BUILD)/obj/%.o: %.c | $(BUILD)/gnulib/getopt.h
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(BUILD)/obj/lib/%.o $(BUILD)/obj/emu/%.o: PROJECT_FLAGS += -fPIC -fvisibility=hidden
$(SHARED_LIBRARY): $(PUBLIC_OBJECTS) $(LIBRARY)
	$(LINK) $(SHARED_FLAGS)

$(LIBRARY): $(CORE_OBJECTS) $(HOST_OBJECTS) $(PUBLIC_OBJECTS)
$(CLI): $(call objects_in,tools/cli) $(BUILD)/gnulib/getopt.o $(BUILD)/gnulib/getopt1.o
$(LIBRARY) $(CLI):
	@mkdir -p $(@D)
	rm -f $@ && $(AR) qcs $@ $^

$(foreach program,$(PROGRAMS),$(eval $(BUILD)/bin/$(notdir $(program))$(EXE): \
    $(call objects_in,$(program))))
$(BINARIES): $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

# On Windows, the manifest makes UTF-8 the programs' code page.
$(filter %.exe,$(BINARIES)): $(BUILD)/obj/manifest.o
$(BUILD)/obj/manifest.o: mk/windows.manifest
	@mkdir -p $(@D)
	echo '1 24 "$<"' | $(TARGET)-windres -O coff -o $@

# Named here so that make does not take them for intermediate files, and delete them.
$(call objects_in,tests):

-include $(patsubst %.o,%.d,$(call objects_in,lib tools emu tests))
