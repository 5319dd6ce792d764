# The libraries that the build needs, and a check that names the Debian package of a missing one.

# pkg-config module:Debian package
LINKED := alsa:libasound2-dev fftw3f:libfftw3-dev sndfile:libsndfile1-dev libconfig:libconfig-dev \
    libmysofa:libmysofa-dev soxr:libsoxr-dev libebur128:libebur128-dev liblo:liblo-dev \
    jansson:libjansson-dev expat:libexpat1-dev cairo:libcairo2-dev
# header:Debian package. civetweb has no pkg-config file; LAPACKE is loaded on first use.
HEADERS := civetweb.h:libcivetweb-dev lapacke.h:liblapacke-dev

name_of = $(firstword $(subst :, ,$1))
MODULES := $(foreach pair,$(LINKED),$(call name_of,$(pair)))
DEPENDENCY_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(MODULES) 2>/dev/null))
DEPENDENCY_LIBS := $(shell $(PKG_CONFIG) --libs $(MODULES) 2>/dev/null) -lcivetweb -ldl -lm $(LDLIBS)

.PHONY: dependencies
dependencies:
	@missing=; \
	command -v $(PKG_CONFIG) >/dev/null || missing=" pkg-config"; \
	for pair in $(LINKED); do \
	    $(PKG_CONFIG) --exists $${pair%:*} 2>/dev/null || missing="$$missing $${pair#*:}"; \
	done; \
	for pair in $(HEADERS); do \
	    $(CC) $(CPPFLAGS) -M -include $${pair%:*} -x c /dev/null >/dev/null 2>&1 || missing="$$missing $${pair#*:}"; \
	done; \
	if [ -n "$$missing" ]; then \
	    echo "Missing packages:$$missing" >&2; \
	    echo "Install them with apt-get, or run tools/bootstrap build." >&2; \
	    exit 1; \
	fi
