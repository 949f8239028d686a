# The main job, with nothing from outside the repository.

.PHONY: demo
demo: $(BINARIES)
	@rm -rf $(BUILD)/demo && mkdir $(BUILD)/demo
	@cd $(BUILD)/demo && PATH="$(abspath $(BUILD))/bin:$$PATH" "$(CURDIR)/examples/demo"
