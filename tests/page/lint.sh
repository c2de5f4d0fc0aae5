#!/bin/sh
# Lints and type-checks the page, and installs axe-core for its tests.
set -eu
cd "$(dirname "$0")"

if ! command -v npm >/dev/null; then
    echo "The page's checks and tests are skipped until you install npm."
    exit 0
fi

# A lock file would name a registry. These packages pin what they depend on.
if ! cmp -s package.json node_modules/installed.json; then
    npm install --no-package-lock --ignore-scripts --no-audit --no-fund --loglevel=error
    cp package.json node_modules/installed.json
fi
npm run --silent lint
