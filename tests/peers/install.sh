#!/bin/sh
# Installs the independent programs that the tests talk to.
set -eu
cd "$(dirname "$0")"

missing=""
for program in mbpoll chromium npm; do
    command -v "$program" >/dev/null || missing="$missing $program"
done
PATH="$PATH:/usr/sbin" command -v mosquitto >/dev/null || missing="$missing mosquitto"

if [ -n "$missing" ]; then
    if command -v apt-get >/dev/null; then
        sudo=$([ "$(id -u)" = 0 ] || echo sudo)
        $sudo apt-get update -qq
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing >/dev/null
    else
        echo "Tests that need these are skipped until you install them:$missing"
    fi
fi

# A lock file would name a registry. The date holds the indirect dependencies still instead.
if command -v npm >/dev/null && ! cmp -s package.json node_modules/installed.json; then
    npm install --before=2026-12-20 --no-package-lock --omit=optional --ignore-scripts \
        --no-audit --no-fund --loglevel=error
    cp package.json node_modules/installed.json
fi
