# The figures of docs/separation.md: `make separation-accuracy [SONGS='FOLDER...'] [DRAWS=N]`.

$(BUILD)/bench/separation_accuracy: $(BUILD)/obj/tools/bench/separation_accuracy.o $(TEST_SUPPORT) $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(DEPENDENCY_LIBS) -lcmocka -o $@

.PHONY: separation-accuracy
separation-accuracy: $(BUILD)/bench/separation_accuracy
	@$< $(SONGS)
