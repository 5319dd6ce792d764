# The program looks for shipped arrays and settings in a share/wfsmix near itself. In the build
# folder, that is a pair of links into the source tree.

SHIPPED_LINKS := $(addprefix $(BUILD)/share/wfsmix/,$(wildcard arrays configs))

all test-fixtures: $(SHIPPED_LINKS)
$(PROGRAM) $(LIBRARY): | $(SHIPPED_LINKS)

$(SHIPPED_LINKS):
	@mkdir -p $(@D)
	ln -sfnr $(@F) $@
