# Fuzzing with libFuzzer, under AddressSanitizer and UBSan. tests/fuzz/fuzz_NAME.c is a target; it
# starts from the files in tests/fuzz/seeds/NAME/, and uses tests/fuzz/NAME.dict if there is one.
# FUZZ_SECONDS is the time for each target, and ONLY=PATTERN picks targets by a part of their path.
# The corpus grows in $(BUILD)/fuzz/corpus/. To repeat a finding, give the target the file it names.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 3
FUZZ_TARGETS := $(call only,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FUZZ_RUNS := $(patsubst tests/fuzz/fuzz_%.c,fuzz-run-%,$(FUZZ_TARGETS))

.PHONY: fuzz fuzz-runs $(FUZZ_RUNS)
# Of what the targets use, which the linker knows, only the sources that meet users' text and bytes
# are built again with instrumentation. The rest comes from the ordinary build.
FUZZED := src/base/% src/io/% src/control/% src/engine/options.c

fuzz: $(call objects,$(FUZZ_TARGETS) tests/fuzz/fuzz.c) $(ARCHIVE)
	@command -v $(FUZZ_CC) >/dev/null || { echo "Missing packages: clang libclang-rt-dev" >&2; exit 1; }
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) SANITIZE=fuzzer-no-link,address,undefined \
	    CFLAGS='-O1 -gline-tables-only -fno-openmp' PLAIN_ARCHIVE=$(ARCHIVE) fuzz-runs USED_SOURCES="$$( \
	    $(LD) -r -t -t --allow-multiple-definition $^ -o $(BUILD)/obj/fuzzed.o | \
	    sed -n 's|.*obj/\(src/.*\)\.o.*|\1.c|p' | xargs)"

fuzz-runs: $(FUZZ_RUNS)

$(BUILD)/fuzz_%: $(call objects,tests/fuzz/fuzz_%.c tests/fuzz/fuzz.c $(filter $(FUZZED),$(USED_SOURCES))) \
    $(PLAIN_ARCHIVE)
	$(LINK) -fsanitize=fuzzer $^ $(DEPENDENCY_LIBS) -l:libgomp.so.1 -o $@

$(FUZZ_RUNS): fuzz-run-%: $(BUILD)/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	@$< -seed=1 -max_total_time=$(FUZZ_SECONDS) -timeout=30 -artifact_prefix=$<- \
	    $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
	    $(BUILD)/corpus/$* $(wildcard tests/fuzz/seeds/$*) >$<.log 2>&1 || \
	    { grep -v '^#[0-9]' $<.log; exit 1; }
	@echo "ok    fuzz_$* ($$(sed -n 's/^Done //p' $<.log))"
