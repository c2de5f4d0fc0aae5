#!/bin/sh
# Installs the independent programs that the tests talk to.
set -eu

missing=""
command -v mbpoll >/dev/null || missing="$missing mbpoll"
command -v chromium >/dev/null || missing="$missing chromium"

if [ -n "$missing" ]; then
    if command -v apt-get >/dev/null; then
        sudo=$([ "$(id -u)" = 0 ] || echo sudo)
        $sudo apt-get update -qq
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing >/dev/null
    else
        echo "Tests that need these are skipped until you install them:$missing"
    fi
fi
