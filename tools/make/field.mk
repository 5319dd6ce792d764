# `make accuracy` prints the figures of docs/rendering.md. It measures with the tests' own support.

$(BUILD)/bench/field_accuracy: $(BUILD)/obj/tools/bench/field_accuracy.o $(TEST_SUPPORT) $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(DEPENDENCY_LIBS) -lcmocka -o $@

.PHONY: accuracy
accuracy: $(BUILD)/bench/field_accuracy
	@$<

BENCHMARKS += bench-array
.PHONY: bench-array
bench-array: $(BUILD)/bench/array_renderer
	@$<

# For the tests of plots.
export LSAN_OPTIONS ?= suppressions='$(CURDIR)/tests/support/leaks.supp':print_suppressions=0
