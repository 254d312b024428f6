#!/usr/bin/env bash
# Takes the manual's screenshots in the real editors and a browser, into docs/images.
#
#   scripts/take-screenshots.sh [neovim | vscode | page]
#
# The server is the program that TIP_LSP names, or else a new debug build.
set -euo pipefail

subject=${1:-all}
if [[ ! $subject =~ ^(neovim|vscode|page|all)$ ]]; then
  echo "usage: $0 [neovim | vscode | page]" >&2
  exit 2
fi
[[ -z ${TIP_LSP:-} ]] || TIP_LSP=$(realpath "$TIP_LSP")
cd "$(dirname "$0")/.."

main() {
  scripts/install-debian-packages.sh fonts-dejavu-core fonts-jetbrains-mono pngquant
  if [[ -z ${TIP_LSP:-} ]]; then
    cargo build --locked
    TIP_LSP=$(realpath "${CARGO_TARGET_DIR:-target}/debug/tip-lsp")
  fi
  export TIP_LSP
  [[ ! $subject =~ neovim|all ]] || photograph_neovim
  [[ ! $subject =~ vscode|all ]] || photograph_vscode
  [[ ! $subject =~ page|all ]] || photograph_page
}

photograph_neovim() {
  scripts/install-debian-packages.sh imagemagick xauth xterm xvfb
  xvfb-run --auto-servernum --server-args='-screen 0 2400x1600x24' \
    xterm -u8 -fa 'JetBrains Mono' -fs 23 -geometry 80x18 -b 24 -bw 0 -bg '#14161b' \
    -xrm 'XTerm*faceNameDoublesize: DejaVu Sans Mono' \
    -e "$(scripts/fetch-neovim.sh)" --clean -n -u editors/nvim/test/screenshot.lua \
    docs/examples/histogram.tip
  compress docs/images/neovim.png
}

photograph_vscode() {
  scripts/prepare-vscode-tests.sh
  npm --prefix editors/vscode run --silent screenshots
  compress docs/images/vscode.png docs/images/vscode-graph.png
}

photograph_page() {
  scripts/install-debian-packages.sh chromium
  scripts/install-node-packages.sh tests/browser
  npm --prefix tests/browser run --silent screenshots
}

compress() {
  pngquant --force --strip --nofs --speed 1 --ext .png "$@"
}

main
