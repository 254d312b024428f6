#!/usr/bin/env bash
# Builds the release archive for this system into dist/, and prints its path. The archive holds the
# server, shell completions, the manual, and the Neovim plug-in, which finds the server beside it.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release --locked
server=${CARGO_TARGET_DIR:-target}/release/tip-lsp
version=$("$server" --version)
name=tip-lsp-${version#tip-lsp }-$(rustc --print host-tuple)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
top=$scratch/$name
mkdir -p "$top"/{bin,completions,editors,tree-sitter-tip} dist

cp "$server" "$top/bin"
"$server" completions bash >"$top/completions/tip-lsp.bash"
"$server" completions zsh >"$top/completions/_tip-lsp"
"$server" completions fish >"$top/completions/tip-lsp.fish"
cp -R README.md LICENSE docs "$top"
cp -R tree-sitter-tip/src tree-sitter-tip/queries "$top/tree-sitter-tip"
cp -R editors/nvim "$top/editors"
rm -r "$top"/editors/nvim/{test,.luacheckrc,.gitignore}

tar -czf "dist/$name.tar.gz" -C "$scratch" "$name"
echo "dist/$name.tar.gz"
