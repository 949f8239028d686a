# The manual pages and bash completion. A generator is linked with each program's own tables, in
# place of its main function, so neither can differ from --help.

PROGRAM_NAMES := $(notdir $(PROGRAMS))
MANUAL_PAGES := $(PROGRAM_NAMES:%=$(BUILD)/man/%.1)
COMPLETIONS := $(PROGRAM_NAMES:%=$(BUILD)/completion/%)

all: $(MANUAL_PAGES) $(COMPLETIONS)

$(foreach program,$(PROGRAMS),$(eval $(BUILD)/obj/manual/$(notdir $(program)): \
    $(filter-out %/main.o,$(call objects_in,$(program)))))

GENERATOR := $(BUILD)/obj/tools/manual/generate
$(PROGRAM_NAMES:%=$(GENERATOR)-%.o): $(GENERATOR)-%.o: tools/manual/generate.c $(GENERATOR).o
	$(COMPILE) -Dmanual_program=$*_program -c -o $@ $<

$(PROGRAM_NAMES:%=$(BUILD)/obj/manual/%): $(BUILD)/obj/manual/%: $(GENERATOR)-%.o \
        $(filter-out $(GENERATOR).o,$(call objects_in,tools/manual)) $(CLI) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

$(MANUAL_PAGES): $(BUILD)/man/%.1: $(BUILD)/obj/manual/%
	@mkdir -p $(@D)
	$< page >$@

$(COMPLETIONS): $(BUILD)/completion/%: $(BUILD)/obj/manual/%
	@mkdir -p $(@D)
	$< completion >$@
