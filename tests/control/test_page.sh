#!/usr/bin/env bash
# The page in real Chromium, against the real program playing on a simulated card.
set -eu
missing() {
    echo "Missing: $1; see tools/bootstrap" >&2
    exit 1
}
command -v node >/dev/null || missing "Node.js 18.18 or later"
[ -d tools/node/node_modules/playwright-core ] || missing "playwright-core in tools/node"
CHROMIUM=${CHROMIUM:-$(command -v chromium || command -v chromium-browser)} || missing chromium
export CHROMIUM
exec node --test --test-reporter=spec "$@" tests/control/page/page.test.mjs
