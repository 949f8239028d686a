# Fuzzing. `make -j2 fuzz` gives each target FUZZ_SECONDS; `make fuzz/hex` runs one; and
# `make fuzz-pass` is the short, fixed pass of CI.

FUZZ_SECONDS ?= 300
FUZZ_OPTIONS ?= -max_total_time=$(FUZZ_SECONDS)
FUZZ_BUILD := $(BUILD)/fuzz
FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_TARGETS := $(filter-out container volume,$(FUZZERS)) $(addprefix volume-,flex cpm abc) \
                $(addprefix container-,flx imd td0 edsk dsk dmk hfe scp kryoflux)
FUZZ_GOALS := $(addprefix fuzz/,$(FUZZ_TARGETS))

.PHONY: fuzz fuzz-pass fuzzers $(FUZZ_GOALS)
fuzz: $(FUZZ_GOALS)

fuzz-pass:
	rm -rf $(FUZZ_BUILD)/found
	$(MAKE) fuzz FUZZ_OPTIONS='-runs=$$(FUZZ_RUNS) -seed=1'

FUZZ_RUNS := 3000
# Each of its inputs may set off a search for a layout.
fuzz/volume-cpm: FUZZ_RUNS := 500

# In the searches for a layout or a clock, tracing comparisons takes most of the time.
ifneq ($(findstring -fsanitize=fuzzer,$(CFLAGS)),)
$(BUILD)/obj/lib/flux/%.o $(BUILD)/obj/lib/fs/cpm/%.o: override CFLAGS += -fno-sanitize-coverage=trace-cmp
endif

$(FUZZ_GOALS): fuzz/%: fuzzers $(FUZZ_BUILD)/seeds/made
	@tests/fuzz/run $(FUZZ_BUILD) $* $(FUZZ_OPTIONS)

fuzzers: | $(SETUP)
	$(MAKE) $(addprefix $(FUZZ_BUILD)/fuzzers/,$(FUZZERS)) BUILD=$(FUZZ_BUILD) CC=clang \
	    CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link'

$(BUILD)/fuzzers/%: $(BUILD)/obj/tests/fuzz/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer

$(FUZZ_BUILD)/seeds/made: tests/fuzz/seeds $(BINARIES)
	PATH=$(abspath $(BUILD))/bin:$$PATH tests/fuzz/seeds $(@D)
	touch $@
