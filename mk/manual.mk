# The manual pages and bash completion. A generator is linked with each program's own tables, in
# place of its main function, so neither can differ from --help.

PROGRAM_NAMES := $(notdir $(PROGRAMS))
MANUAL_PAGES := $(PROGRAM_NAMES:%=$(BUILD)/man/%.1)
COMPLETIONS := $(PROGRAM_NAMES:%=$(BUILD)/completion/%)

all: $(MANUAL_PAGES) $(COMPLETIONS)

$(foreach program,$(PROGRAMS),$(eval $(BUILD)/obj/manual/$(notdir $(program)): \
    $(filter-out %/main.o,$(call objects_in,$(program)))))

$(PROGRAM_NAMES:%=$(BUILD)/obj/manual/%): $(call objects_in,tools/manual) $(EMULATOR) $(CLI) \
                                           $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -Wl,--defsym=manual_program=$(@F)_program

$(MANUAL_PAGES): $(BUILD)/man/%.1: $(BUILD)/obj/manual/%
	@mkdir -p $(@D)
	$< page >$@

$(COMPLETIONS): $(BUILD)/completion/%: $(BUILD)/obj/manual/%
	@mkdir -p $(@D)
	$< completion >$@
