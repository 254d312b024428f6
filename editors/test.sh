#!/usr/bin/env bash
# Tests the plug-ins in a real Neovim and a real VS Code, after installing whatever that needs.
#
#   editors/test.sh [neovim | vscode]
#
# The server is the program that TIP_LSP names, or else a new debug build.
set -euo pipefail

editor=${1:-both}
if [[ ! $editor =~ ^(neovim|vscode|both)$ ]]; then
  echo "usage: $0 [neovim | vscode]" >&2
  exit 2
fi
[[ -z ${TIP_LSP:-} ]] || TIP_LSP=$(realpath "$TIP_LSP")
cd "$(dirname "$0")/.."

if [[ -z ${TIP_LSP:-} ]]; then
  cargo build --locked
  TIP_LSP=$(realpath "${CARGO_TARGET_DIR:-target}/debug/tip-lsp")
fi
export TIP_LSP

if [[ $editor != vscode ]]; then
  editors/nvim/test/run.sh
fi
if [[ $editor != neovim ]]; then
  scripts/prepare-vscode-tests.sh
  npm --prefix editors/vscode test
fi
