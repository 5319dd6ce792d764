# The web page: its files are built into the program, and its scripts are linted. Also the
# benchmark of remote control.

PAGE_FOLDER := src/control/page
PAGE_FILES := $(sort $(shell find $(PAGE_FOLDER) -name '*.html' -o -name '*.css' -o -name '*.js' -o -name '*.svg'))

# The folders are prerequisites so that a file that is removed goes from the program too.
$(BUILD)/generated/page_files.c: tools/embed-page $(PAGE_FILES) $(sort $(dir $(PAGE_FILES)))
	@mkdir -p $(@D)
	tools/embed-page $(PAGE_FOLDER) $(PAGE_FILES) >$@

$(BUILD)/obj/generated/page_files.o: $(BUILD)/generated/page_files.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(ARCHIVE): $(BUILD)/obj/generated/page_files.o

NODE_TOOLS := tools/node/node_modules/.bin
PAGE_SCRIPTS := $(filter %.js,$(PAGE_FILES)) $(wildcard tests/control/page/*.mjs)
PRETTIER := $(NODE_TOOLS)/prettier --print-width 100 --log-level warn
PRETTY_FILES := $(strip $(call only,$(PAGE_SCRIPTS) $(filter %.css,$(PAGE_FILES))))

.PHONY: node-tools lint-page format-page
node-tools:
	@command -v node >/dev/null || { echo "Missing: Node.js 18.18 or later" >&2; exit 1; }
	@for tool in eslint prettier tsc; do \
	    [ -x $(NODE_TOOLS)/$$tool ] || { echo "Missing: $$tool; run npm ci in tools/node, or tools/bootstrap" >&2; exit 1; }; \
	done

lint-page: node-tools
	@$(PRETTIER) --check $(PRETTY_FILES)
	@$(NODE_TOOLS)/eslint --config tools/node/eslint.config.js --max-warnings 0 $(PAGE_SCRIPTS)
	@$(NODE_TOOLS)/tsc --project tools/node

format-page: node-tools
	@$(PRETTIER) --write $(PRETTY_FILES)

ifneq ($(PRETTY_FILES),)
lint: lint-page
format: format-page
endif

# It measures the program from outside, with the tests' simulated card and clients.
$(BUILD)/bench/control: $(BUILD)/obj/tools/bench/control.o $(TEST_SUPPORT) $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(DEPENDENCY_LIBS) -lcmocka -o $@

BENCHMARKS += bench-control
.PHONY: bench-control
bench-control: $(BUILD)/bench/control test-fixtures
	@WFSMIX_BUILD=$(abspath $(BUILD)) WFSMIX=$(abspath $(PROGRAM)) $<
