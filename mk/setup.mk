# `make setup GOAL...` installs what those goals need, and what is built waits for it under -j.

needed_by = $(if $(filter $(2),$(MAKECMDGOALS)),$(1))
PACKAGE_GROUPS ?= build $(call needed_by,test,test sanitize test-musl test-windows) \
                  $(call needed_by,lint,lint format) \
                  $(call needed_by,fuzz,fuzz) $(call needed_by,web,web web-lint web-test bench) \
                  $(call needed_by,browser,web-test bench) \
                  $(call needed_by,windows,windows test-windows) $(call needed_by,wine,test-windows) \
                  $(call needed_by,musl,test-musl) \
                  $(call needed_by,package,deb dist)
SETUP := $(filter setup,$(MAKECMDGOALS))

.PHONY: setup
setup:
	@mk/setup $(PACKAGE_GROUPS)

# Every compilation waits for this header.
$(BUILD)/gnulib/getopt.h lint-format lint-shell format sanitize typecheck: | $(SETUP)
