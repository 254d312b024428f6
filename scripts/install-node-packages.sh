#!/usr/bin/env bash
# Runs `npm ci` in the folder given, unless that has been done since its lock file last changed.
set -euo pipefail
cd "$1"

if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
  npm ci --no-audit --no-fund --prefer-offline
fi
