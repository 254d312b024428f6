#!/usr/bin/env bash
# Builds the VS Code extension into dist/, with a release build of the server inside.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-node-packages.sh editors/vscode
npm --prefix editors/vscode run --silent package
