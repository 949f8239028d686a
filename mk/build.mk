# The library and the programs. A new source file needs no line here.

WARNINGS := -Wall -Wextra -Wconversion -Wpedantic -Wstrict-prototypes \
            -Wmissing-prototypes -Wformat=2 -Wvla
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -DND_VERSION='"$(VERSION)"' \
                -Ilib -Itools -Iemu -Itests -isystem $(BUILD)/gnulib
$(BUILD)/obj/emu/cpu/%.o: PROJECT_FLAGS += $(if $(findstring -fsanitize,$(CFLAGS)),-DND_SANITIZED)
COMPILE = $(CC) $(PROJECT_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -pthread -MMD -MP
# libarchive is not here: lib/host loads it when it meets an archive.
LIBRARIES := -Wl,--as-needed -lpng -lnettle -lz -ldl -pthread
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LIBRARIES) $(LDLIBS)

sources_in = $(sort $(shell find $(1) -name '*.c'))
objects_in = $(patsubst %.c,$(BUILD)/obj/%.o,$(call sources_in,$(1)))

PROGRAMS := $(patsubst %/main.c,%,$(wildcard tools/*/main.c))
BINARIES := $(addprefix $(BUILD)/bin/,$(notdir $(PROGRAMS)))
LIBRARY := $(BUILD)/lib/libnordisk.a
SONAME := libnordisk.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIBRARY := $(BUILD)/lib/$(SONAME)
CLI := $(BUILD)/obj/cli.a
EMULATOR := $(BUILD)/obj/emulator.a

.PHONY: all
all: $(BINARIES) $(SHARED_LIBRARY)

$(BUILD)/obj/%.o: %.c | $(BUILD)/gnulib/getopt.h
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(BUILD)/obj/lib/%.o: PROJECT_FLAGS += -fPIC -fvisibility=hidden
$(SHARED_LIBRARY): $(call objects_in,lib/public) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -o $@ $^ $(LIBRARIES) $(LDLIBS)

$(LIBRARY): $(call objects_in,lib)
$(CLI): $(call objects_in,tools/cli) $(BUILD)/gnulib/getopt.o $(BUILD)/gnulib/getopt1.o
$(EMULATOR): $(call objects_in,emu)
$(LIBRARY) $(CLI) $(EMULATOR):
	@mkdir -p $(@D)
	rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/bin/diskimg: $(call objects_in,tools/diskimg) $(CLI) $(LIBRARY)
$(BUILD)/bin/flexfs: $(call objects_in,tools/flexfs) $(CLI) $(LIBRARY)
$(BUILD)/bin/cpmfs: $(call objects_in,tools/cpmfs) $(CLI) $(LIBRARY)
$(BUILD)/bin/romtool: $(call objects_in,tools/romtool) $(CLI) $(LIBRARY)
$(BUILD)/bin/testboot: $(call objects_in,tools/testboot) $(EMULATOR) $(CLI) $(LIBRARY)
$(BINARIES):
	@mkdir -p $(@D)
	$(LINK)

# Named here so that make does not take them for intermediate files, and delete them.
$(call objects_in,tests):

-include $(patsubst %.o,%.d,$(call objects_in,lib tools emu tests))
