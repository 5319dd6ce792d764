# `make bench-audio-files` prints the costs in docs/audio-files.md.

BENCHMARKS += bench-audio-files

.PHONY: bench-audio-files
bench-audio-files: $(BUILD)/bench/audio_files
	@$<
