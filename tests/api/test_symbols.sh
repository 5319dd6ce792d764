#!/usr/bin/env bash
# The shared library exports what its header declares, no more, and all that a release has offered.
set -euo pipefail
exported=$(nm -D --defined-only "$WFSMIX_BUILD/libwfsmix.so" | awk '{print $3}' | sort)
diff <(echo "$exported") <(grep '^WFS_API' include/wfsmix/wfsmix.h | grep -oE 'wfs_[a-z_]+\(' | tr -d '(' | sort)
diff /dev/null <(comm -13 <(echo "$exported") <(sort tests/api/released_symbols.txt))
