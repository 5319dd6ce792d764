# The web page: its files are built into the program, and its scripts are linted.

PAGE_FOLDER := src/control/page
PAGE_FILES := $(sort $(shell find $(PAGE_FOLDER) -name '*.html' -o -name '*.css' -o -name '*.js' -o -name '*.svg'))

# The folders are prerequisites so that a file that is removed goes from the program too.
$(BUILD)/generated/page_files.c: tools/embed-page $(PAGE_FILES) $(sort $(dir $(PAGE_FILES)))
	@mkdir -p $(@D)
	tools/embed-page $(PAGE_FOLDER) $(PAGE_FILES) >$@

$(BUILD)/obj/generated/page_files.o: $(BUILD)/generated/page_files.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(ARCHIVE): $(BUILD)/obj/generated/page_files.o
