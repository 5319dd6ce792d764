# The figures of docs/microphones.md: `make bench-microphones` prints the costs, and
# `make microphone-accuracy [STEMS='FILE...']` the rest. Both use the tests' simulated room.

ROOM_PROGRAMS := $(BUILD)/bench/room_recording $(BUILD)/bench/microphone_accuracy

$(ROOM_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/tools/bench/%.o $(TEST_SUPPORT) $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(DEPENDENCY_LIBS) -lcmocka -o $@

BENCHMARKS += bench-microphones
.PHONY: bench-microphones microphone-accuracy
bench-microphones: $(PROGRAM) $(BUILD)/bench/room_recording
	@tools/bench/microphones $(BUILD)

microphone-accuracy: $(BUILD)/bench/microphone_accuracy
	@$< $(STEMS)
