#!/usr/bin/env bash
# Takes the manual's screenshots in the real editors, into docs/images.
#
#   scripts/take-screenshots.sh [neovim | vscode]
set -euo pipefail
cd "$(dirname "$0")/.."

main() {
  scripts/install-debian-packages.sh fonts-dejavu-core fonts-jetbrains-mono pngquant
  cargo build --locked
  TIP_LSP=$(realpath "${CARGO_TARGET_DIR:-target}/debug/tip-lsp")
  export TIP_LSP
  [[ ${1:-} == vscode ]] || photograph_neovim
  [[ ${1:-} == neovim ]] || photograph_vscode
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

compress() {
  pngquant --force --strip --nofs --speed 1 --ext .png "$@"
}

main "$@"
