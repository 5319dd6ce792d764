# The simulated sound card that tests play on; tests/support/card.h describes it.

SIMULATED_CARD := $(BUILD)/tests/libsimulated_card.so
test-fixtures: $(SIMULATED_CARD)

# It stays loaded while no device is open, since it remembers its faults from one opening to the next.
$(SIMULATED_CARD): $(BUILD)/obj/tests/card/simulated_card.o
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-z,nodelete $< $(shell $(PKG_CONFIG) --libs alsa) -lm -o $@

# These play on that card for minutes, so `make bench` leaves them out. HOURS=N shortens the soak.
$(BUILD)/bench/soak $(BUILD)/bench/live: $(BUILD)/bench/%: $(BUILD)/obj/tools/bench/%.o \
    $(TEST_SUPPORT) $(ARCHIVE) | $(PROGRAM) $(SIMULATED_CARD)
	@mkdir -p $(@D)
	$(LINK) $^ $(DEPENDENCY_LIBS) -lcmocka -o $@

.PHONY: soak bench-live
soak: $(BUILD)/bench/soak
	@WFSMIX=$(PROGRAM) WFSMIX_BUILD=$(BUILD) $< $(HOURS)

bench-live: $(BUILD)/bench/live
	@WFSMIX=$(PROGRAM) WFSMIX_BUILD=$(BUILD) $<
