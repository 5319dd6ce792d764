# Tests. tests/FOLDER/test_NAME.c is a cmocka program and test_NAME.sh a script; both run from the
# project's root with WFSMIX naming the program. ONLY=PATTERN picks tests by a part of their path.
#   test            everything
#   test-sanitize   the cmocka programs under AddressSanitizer and UBSan
#   test-threads    those named test_*_threads.c under ThreadSanitizer

only = $(if $(ONLY),$(foreach path,$1,$(if $(findstring $(ONLY),$(path)),$(path))),$1)
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(call only,$(sort $(wildcard tests/*/test_*.c))))
TEST_SCRIPTS := $(call only,$(sort $(wildcard tests/*/test_*.sh)))
TEST_SUPPORT := $(BUILD)/tests/libsupport.a

$(BUILD)/obj/tests/%.o: tests/%.c | dependencies test-dependencies
	@mkdir -p $(@D)
	$(COMPILE) -Itests -c $< -o $@

$(TEST_SUPPORT): $(call objects,$(wildcard tests/support/*.c))
	@mkdir -p $(@D) && rm -f $@
	$(AR) rcsT $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(TEST_SUPPORT) $(ARCHIVE)
	@mkdir -p $(@D)
	$(LINK) $(filter %.o %.a,$^) $(TEST_LDFLAGS) $(DEPENDENCY_LIBS) -lcmocka -o $@

.PHONY: test test-programs test-sanitize test-threads test-dependencies test-fixtures
test-dependencies:
	@$(PKG_CONFIG) --exists cmocka || { echo "Missing package: libcmocka-dev" >&2; exit 1; }

# What tests need besides themselves; other files add to it.
test-fixtures: $(PROGRAM)

test: all test-fixtures $(TEST_PROGRAMS)
	@tools/run-tests $(BUILD) $(TEST_SCRIPTS) $(TEST_PROGRAMS)

test-programs: test-fixtures $(TEST_PROGRAMS)
	@tools/run-tests $(BUILD) $(TEST_PROGRAMS)

test-sanitize:
	$(MAKE) BUILD=$(BUILD)/asan SANITIZE=address,undefined CFLAGS='-O1 -g1' test-programs

# libgomp is not instrumented, so its barriers would look like races: it gets one thread.
test-threads:
	OMP_THREAD_LIMIT=1 $(MAKE) BUILD=$(BUILD)/tsan SANITIZE=thread CFLAGS='-O1 -g1' ONLY=_threads test-programs
