#!/usr/bin/env bash
# Installs a VS Code and a browser to show it, and packages the extension for them with the server
# that TIP_LSP names.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-debian-packages.sh chromium g++ make ripgrep
scripts/fetch-vscode.sh >/dev/null
scripts/install-node-packages.sh editors/vscode
npm --prefix editors/vscode run --silent package -- "$PWD/target/tip-lsp-test.vsix"
