# Builds wfsmix. Targets: all, test, lint, bench, install, deb, clean; tools/make/ has the details.
# BUILD names the output folder, SANITIZE a list for -fsanitize. Nothing here installs packages.

VERSION := 1.0.0
ABI := 1
BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
include tools/make/dependencies.mk

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
SOURCE_WARNINGS := -Wconversion
LANGUAGE := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -fopenmp -Iinclude -Isrc \
    -DWFSMIX_VERSION='"$(VERSION)"' $(DEPENDENCY_CFLAGS)
CODE := -pipe -fPIC -fvisibility=hidden -fno-math-errno -fno-trapping-math -pthread
ifdef SANITIZE
CODE += -fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer
endif
COMPILE = $(CC) $(LANGUAGE) $(CODE) $(WARNINGS) $(if $(WERROR),-Werror) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CODE) -fopenmp $(CFLAGS) $(LDFLAGS) -Wl,--as-needed

# A kernel file's suffix selects its instruction set; the program picks among them at run time.
AVX2_FLAGS := -mavx2 -mfma
AVX512_FLAGS := -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma
isa_flags = $(if $(filter %_avx2.c,$1),$(AVX2_FLAGS))$(if $(filter %_avx512.c,$1),$(AVX512_FLAGS))
kernel_flags = $(if $(filter src/dsp/kernels/%,$1),-O3 -ffp-contract=fast $(call isa_flags,$1))

SOURCES := $(sort $(shell find src -name '*.c'))
ifeq ($(filter x86_64-%,$(shell $(CC) -dumpmachine)),)
SOURCES := $(filter-out %_avx2.c %_avx512.c,$(SOURCES))
endif
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
PROGRAM_OBJECTS := $(call objects,$(filter src/cli/%,$(SOURCES)))
CONTROL_OBJECTS := $(call objects,$(filter src/control/%,$(SOURCES)))
LIBRARY_OBJECTS := $(call objects,$(filter-out src/cli/% src/control/%,$(SOURCES)))
# Everything but the command line, with internal symbols visible: for the program and the tests.
ARCHIVE := $(BUILD)/libwfsmix-internal.a
PROGRAM := $(BUILD)/wfsmix
LIBRARY := $(BUILD)/libwfsmix.so.$(ABI)

.PHONY: all clean
all: $(PROGRAM) $(LIBRARY)

$(BUILD)/obj/src/%.o: src/%.c | dependencies
	@mkdir -p $(@D)
	$(COMPILE) $(SOURCE_WARNINGS) $(call kernel_flags,$<) -c $< -o $@

$(ARCHIVE): $(LIBRARY_OBJECTS) $(CONTROL_OBJECTS)
	@rm -f $@
	$(AR) rcsT $@ $^

$(PROGRAM): $(PROGRAM_OBJECTS) $(ARCHIVE)
	$(LINK) $^ $(DEPENDENCY_LIBS) -o $@

$(LIBRARY): src/api/exports.map $(LIBRARY_OBJECTS)
	$(LINK) -shared -Wl,-soname,$(@F),--version-script,$<,--gc-sections $(LIBRARY_OBJECTS) \
	    $(DEPENDENCY_LIBS) -o $@
	ln -sf $(@F) $(BUILD)/libwfsmix.so

clean:
	rm -rf $(BUILD)

include tools/make/test.mk tools/make/lint.mk
include $(filter-out %/dependencies.mk %/test.mk %/lint.mk,$(sort $(wildcard tools/make/*.mk)))
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
