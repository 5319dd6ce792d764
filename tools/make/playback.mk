# The simulated sound card that tests play on; tests/support/card.h describes it.

SIMULATED_CARD := $(BUILD)/tests/libsimulated_card.so
test-fixtures: $(SIMULATED_CARD)

# It stays loaded while no device is open, since it remembers its faults from one opening to the next.
$(SIMULATED_CARD): $(BUILD)/obj/tests/card/simulated_card.o
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-z,nodelete $< $(shell $(PKG_CONFIG) --libs alsa) -lm -o $@

# `make soak` takes minutes, so `make bench` leaves it out. HOURS=N sets its length.
$(BUILD)/bench/soak: $(BUILD)/obj/tools/bench/soak.o $(TEST_SUPPORT) $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $^ $(DEPENDENCY_LIBS) -lcmocka -o $@

.PHONY: soak
soak: $(BUILD)/bench/soak $(PROGRAM) $(SIMULATED_CARD)
	@WFSMIX=$(PROGRAM) WFSMIX_BUILD=$(BUILD) $< $(HOURS)
