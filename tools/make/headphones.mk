# `make bench-headphones` prints the costs in docs/headphones.md.

BENCHMARKS += bench-headphones

.PHONY: bench-headphones
bench-headphones: $(BUILD)/bench/headphones
	@$<
