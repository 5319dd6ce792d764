# Benchmarks. tools/bench/NAME.c becomes $(BUILD)/bench/NAME; those named kernels_*.c time one family
# of kernels in each instruction set. Other files add their own targets to BENCHMARKS.

KERNEL_BENCHMARKS := $(patsubst tools/%.c,$(BUILD)/%,$(sort $(wildcard tools/bench/kernels_*.c)))
BENCHMARKS += bench-kernels

$(BUILD)/obj/tools/%.o: tools/%.c | dependencies
	@mkdir -p $(@D)
	$(COMPILE) -Itools -Itests -c $< -o $@

$(BUILD)/bench/%: $(BUILD)/obj/tools/bench/%.o $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $(filter %.o %.a,$^) $(DEPENDENCY_LIBS) -o $@

.PHONY: bench bench-kernels
# One at a time, whatever -j says, so that they do not disturb each other.
bench: all
	@for benchmark in $(BENCHMARKS); do $(MAKE) -s $$benchmark || exit 1; done

bench-kernels: $(KERNEL_BENCHMARKS)
	@echo "Kernels: time per call in plain C, and the speed-up of each instruction set"
	@for program in $^; do $$program || exit 1; done

# MUSIC names a stereo file to use in place of the demo's trio. ROWS picks rows, ROUNDS how often each runs.
BENCHMARKS += bench-peers
.PHONY: bench-peers
bench-peers: test-fixtures $(BUILD)/bench/floor $(BUILD)/bench/crowd
	@tools/bench/peers/run $(BUILD) $(ROWS)
