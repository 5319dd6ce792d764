# The program that synthesises the demo's music; the benchmarks use it too.

$(BUILD)/trio: $(BUILD)/obj/tools/demo/trio.o $(ARCHIVE)
	$(LINK) $^ $(DEPENDENCY_LIBS) -o $@

test-fixtures: $(BUILD)/trio
