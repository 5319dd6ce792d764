# Linters. Each file's clang-tidy run leaves a stamp, so a second `make lint` checks only what changed.
# ONLY=PATTERN picks C files by a part of their path.

LINT_C := $(call only,$(SOURCES) $(shell find tests tools docs -name '*.c' -not -path '*/node_modules/*'))
LINT_HEADERS := $(shell find src include tests tools -name '*.h' -not -path '*/node_modules/*')
LINT_SHELL := $(shell grep -rlIE '^\#(!.*\b(ba)?sh$$| shellcheck shell)' .ci tools tests configs --exclude-dir=node_modules)

.PHONY: lint lint-format lint-tidy lint-shell lint-layers format
lint: lint-format lint-tidy lint-shell lint-layers

lint-format:
	@clang-format --dry-run -Werror $(LINT_C) $(call only,$(LINT_HEADERS))

format:
	@clang-format -i $(LINT_C) $(call only,$(LINT_HEADERS))

lint-tidy: $(patsubst %,$(BUILD)/lint/%.ok,$(LINT_C))

$(BUILD)/lint/%.ok: % .clang-tidy | dependencies
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) -Itests -Itools $(call isa_flags,$<) $(WARNINGS) $(if $(filter src/%,$<),$(SOURCE_WARNINGS)) \
	    -O2 -Werror -fsyntax-only -MMD -MP -MT $@ -MF $@.d $<
	@clang-tidy --quiet $< -- $(LANGUAGE) -Itests -Itools $(call isa_flags,$<) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

lint-shell:
	@shellcheck -x $(LINT_SHELL)

lint-layers:
	@tools/check-layers

-include $(shell find $(BUILD)/lint -name '*.d' 2>/dev/null)
