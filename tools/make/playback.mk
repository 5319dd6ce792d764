# The simulated sound card that tests play on; tests/support/card.h describes it.

SIMULATED_CARD := $(BUILD)/tests/libsimulated_card.so
test-fixtures: $(SIMULATED_CARD)

# It stays loaded while no device is open, since it remembers its faults from one opening to the next.
$(SIMULATED_CARD): $(BUILD)/obj/tests/card/simulated_card.o
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-z,nodelete $< $(shell $(PKG_CONFIG) --libs alsa) -lm -o $@
