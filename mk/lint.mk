# The linters and the type check. `make lint FILES='a.c b.h'` looks at those files alone.

FILES ?= $(sort $(shell find lib tools emu tests examples -name '*.[ch]' -o -name '*.bats' -o -name '*.bash') \
         $(shell grep -rlE '^\#!/(usr/)?bin/(env )?(ba)?sh' mk tests tools/web $(wildcard .ci examples)))
C_FILES = $(filter %.c %.h,$(FILES))
SHELL_FILES = $(filter-out %.c %.h,$(FILES))
TIDY_GOALS = $(addprefix tidy/,$(filter %.c,$(FILES)))

.PHONY: lint lint-format lint-shell format typecheck layers $(TIDY_GOALS)
lint: lint-format lint-shell $(TIDY_GOALS)

lint-format:
	@$(if $(C_FILES),clang-format --dry-run --Werror $(C_FILES))

lint-shell:
	@$(if $(SHELL_FILES),shellcheck --external-sources --source-path=SCRIPTDIR $(SHELL_FILES))

$(TIDY_GOALS): tidy/%: | $(BUILD)/gnulib/getopt.h
	@clang-tidy --quiet $* -- $(PROJECT_FLAGS) -fno-caret-diagnostics \
	    $(if $(findstring /windows/,$*),--target=$(WINDOWS_HOST) --sysroot=/usr/$(WINDOWS_HOST) $(WINDOWS_FLAGS))

format:
	@$(if $(C_FILES),clang-format -i $(C_FILES))

typecheck:
	$(MAKE) all BUILD=$(BUILD)/typecheck-$(notdir $(CC)) CFLAGS='-O2 -Werror'

layers: $(CORE_OBJECTS)
	@mk/layers $^
