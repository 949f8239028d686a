# The tests: a cmocka program for each file of tests/unit, and the bats files of tests/cli.
# `make test ONLY=flex` runs those whose file name holds "flex"; it may be several words.

named_in = $(sort $(if $(ONLY),$(foreach word,$(ONLY),$(wildcard $(1)/*$(word)*)),$(wildcard $(1)/*)))
UNIT_SOURCES := $(filter %.c,$(call named_in,tests/unit))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(UNIT_SOURCES))
CLI_TESTS := $(filter %.bats,$(call named_in,tests/cli))
TEST_SUPPORT := $(BUILD)/obj/support.a
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all

$(TEST_SUPPORT): $(call objects_in,tests/support)
	rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.o $(TEST_SUPPORT) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -lcmocka

# Every object of the core, used or not, and none of the host's.
$(BUILD)/tests/no_host: $(BUILD)/obj/tests/unit/no_host.o $(CORE_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) -lcmocka

# Makes flux captures of worn disks, for the tests and the benchmarks.
WEAR := $(BUILD)/tests/wear
$(WEAR): $(BUILD)/obj/tests/tools/wear.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -lm

.PHONY: test sanitize test-greaseweazle
test: all $(WEAR) $(UNIT_TESTS)
	@NORDISK_BUILD=$(abspath $(BUILD)) tests/run $(UNIT_TESTS) $(CLI_TESTS)

GW ?= gw
test-greaseweazle: $(BINARIES)
	@GW='$(GW)' NORDISK_BUILD=$(abspath $(BUILD)) tests/run tests/peers/greaseweazle.bats

sanitize:
	$(MAKE) test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)'
