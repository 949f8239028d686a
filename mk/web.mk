# The page, $(BUILD)/nordisk.html: the core and the emulator as WebAssembly, and tools/web.

WEB := $(BUILD)/web
PAGE := $(BUILD)/nordisk.html
NODE_MODULES := node_modules/.package-lock.json
NODE_BIN := node_modules/.bin

# There are no threads, and the C library's errno is built without them.
# The system's folder comes last, for zlib's and nettle's prototypes. The page supplies crc32_z.
WASM_CC ?= clang
WASM_FLAGS := --target=wasm32-wasi -O2 -mbulk-memory -msign-ext -mnontrapping-fptoint
WASM_CPPFLAGS := -D_Thread_local= -Ilib -Itools -Iemu -idirafter /usr/include
FACE_SOURCES := $(call sources_in,tools/web)
WASM_SOURCES := $(filter-out lib/base/picture_png.c,$(CORE_OBJECTS:$(BUILD)/obj/%.o=%.c)) \
                $(addprefix tools/cli/,describe.c host_names.c json.c) $(FACE_SOURCES)
WASM_OBJECTS := $(WASM_SOURCES:%.c=$(WEB)/obj/%.o)

$(WEB)/obj/%.o: %.c | $(SETUP)
	@mkdir -p $(@D)
	$(WASM_CC) $(WASM_FLAGS) -std=c11 -D_GNU_SOURCE -DND_VERSION='"$(VERSION)"' $(WASM_CPPFLAGS) \
	    $(WARNINGS) -MMD -MP -c -o $@ $<

# With the stack first, an overflow traps instead of running into the data.
$(WEB)/nordisk.wasm: $(WASM_OBJECTS) tools/web/face/imports
	$(WASM_CC) $(filter-out -O%,$(WASM_FLAGS)) -mexec-model=reactor -o $@ $(WASM_OBJECTS) \
	    -Wl,--export-dynamic,--export=malloc,--export=free,--strip-all \
	    -Wl,--allow-undefined-file=tools/web/face/imports,--stack-first,-z,stack-size=4194304

$(WEB)/%.gz: $(WEB)/%
	gzip -9nc $< >$@

$(WEB)/demo.dsk $(WEB)/commands.dsk &: $(wildcard tools/web/demo/*) examples/hello.s19 | $(BINARIES)
	@mkdir -p $(@D)
	cd $(@D) && PATH="$(abspath $(BUILD))/bin:$$PATH" "$(CURDIR)/tools/web/demo/make-disks"

$(NODE_MODULES): package.json package-lock.json | $(SETUP)
	npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

$(PAGE): $(addprefix $(WEB)/,nordisk.wasm.gz demo.dsk.gz commands.dsk.gz) $(NODE_MODULES) \
         $(shell find tools/web -name '*.ts' -o -name '*.tsx' -o -name '*.css' -o -name '*.svg')
	tools/web/run tools/web/bundle.ts $(WEB) $@ $(VERSION)

.PHONY: web web-lint web-format web-test
web: $(PAGE)

web-lint: $(NODE_MODULES) | $(BUILD)/gnulib/getopt.h
	$(CC) $(PROJECT_FLAGS) $(WARNINGS) -Werror -fsyntax-only $(FACE_SOURCES)
	$(NODE_BIN)/prettier --log-level warn --check tools/web tests/web
	$(NODE_BIN)/tsc --project tools/web
	$(NODE_BIN)/eslint --config tools/web/eslint.config.js --max-warnings 0 tools/web tests/web

web-format: $(NODE_MODULES)
	$(NODE_BIN)/prettier --log-level warn --write tools/web tests/web

# `make web-test ONLY=eprom` runs the tests whose name holds "eprom".
web-test: $(PAGE) $(BINARIES)
	@$(if $(ONLY),,NORDISK_BUILD=$(abspath $(BUILD)) tests/run tests/peers/chromium.bats)
	@tools/web/run tests/web/run.ts $(abspath $(BUILD)) '$(ONLY)'

# For tests/bench/rows/web.bash. Like the other rows, it installs what it needs.
ifneq ($(and $(filter bench,$(MAKECMDGOALS)),$(filter web,$(or $(ROWS),web))),)
.PHONY: web-packages
web-packages: | bench-packages
	@mk/setup web browser

$(WASM_OBJECTS) $(NODE_MODULES) $(WEB)/demo.dsk $(WEB)/commands.dsk: | web-packages
bench: $(PAGE)
endif

-include $(WASM_OBJECTS:.o=.d)
