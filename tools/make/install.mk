# Installing: `make install` and `make uninstall` with PREFIX and DESTDIR, and `make deb`.
# docs/building.md lists the folders that can be set one by one.

# The program looks for shipped arrays and settings in a share/wfsmix near itself. In the build
# folder, that is a pair of links into the source tree.
SHIPPED_LINKS := $(BUILD)/share/wfsmix/arrays $(BUILD)/share/wfsmix/configs
$(PROGRAM) $(LIBRARY): | $(SHIPPED_LINKS)
all test-fixtures: $(SHIPPED_LINKS)

$(SHIPPED_LINKS):
	@mkdir -p $(@D)
	ln -sfnr $(@F) $@

# The manual page and the shells' completion come from the program's tables of options.
DESCRIBE := $(BUILD)/describe
DESCRIPTIONS := $(addprefix $(BUILD)/described/,man bash zsh fish)

$(DESCRIBE): $(call objects,$(wildcard tools/describe/*.c)) \
    $(filter-out %/cli/main.o,$(PROGRAM_OBJECTS)) $(ARCHIVE)
	$(LINK) $^ $(DEPENDENCY_LIBS) -o $@

$(BUILD)/described/%: $(DESCRIBE) arrays configs | $(SHIPPED_LINKS)
	@mkdir -p $(@D)
	$(DESCRIBE) $* >$@

# Built with the rest, so that `sudo make install` leaves nothing of root's in the build folder.
all: $(DESCRIPTIONS)

.PHONY: install uninstall deb
install uninstall deb: export WFSMIX_BUILD := $(BUILD)
install uninstall deb: export WFSMIX_VERSION := $(VERSION)
install uninstall deb: export WFSMIX_ABI := $(ABI)
install uninstall: export PREFIX := $(PREFIX)

install: all
	@tools/install install

uninstall:
	@tools/install uninstall

deb: all
	@tools/debian/make-package
