#!/usr/bin/env bash
# Tests the plug-ins in a real Neovim and a real VS Code, after installing whatever that needs.
#
#   editors/test.sh [neovim | vscode]
#
# The server is the program that TIP_LSP names, or else a new debug build.
set -euo pipefail
cd "$(dirname "$0")/.."

test_neovim() {
  editors/nvim/test/run.sh
}

test_vscode() {
  scripts/install-debian-packages.sh chromium ripgrep g++ make
  scripts/fetch-vscode.sh >/dev/null
  scripts/install-node-packages.sh editors/vscode
  export TIP_VSIX=$PWD/target/tip-lsp-test.vsix
  npm --prefix editors/vscode run --silent package -- "$TIP_VSIX"
  npm --prefix editors/vscode test
}

case ${1:-both} in
  neovim | vscode) editors=("$1") ;;
  both) editors=(neovim vscode) ;;
  *) echo "usage: $0 [neovim | vscode]" >&2 && exit 2 ;;
esac

if [[ -z ${TIP_LSP:-} ]]; then
  cargo build --locked
  TIP_LSP=${CARGO_TARGET_DIR:-target}/debug/tip-lsp
fi
TIP_LSP=$(realpath "$TIP_LSP")
export TIP_LSP

for editor in "${editors[@]}"; do
  case $editor in
    neovim) test_neovim ;;
    vscode) test_vscode ;;
  esac
done
