# Speed and memory, side by side with other tools. `make bench ROWS='z80 hex'` picks rows.

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -lz80ex

.PHONY: bench bench-packages
bench-packages: | $(SETUP)
	@mk/setup bench

$(call objects_in,tests/bench): | bench-packages

bench: $(BINARIES) $(WEAR) $(patsubst tests/bench/%.c,$(BUILD)/bench/%,$(wildcard tests/bench/*.c))
	@CC='$(CC)' CFLAGS='$(CFLAGS)' tests/bench/run $(abspath $(BUILD)) $(ROWS)
