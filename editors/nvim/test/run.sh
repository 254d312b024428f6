#!/usr/bin/env bash
# Runs the plug-in's tests in a real Neovim, with the server that TIP_LSP names. The plug-in is laid
# out as in a release archive and gets no configuration, so it must find the server by itself.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../../.." && pwd)
neovim=${TIP_NVIM:-$("$checkout/scripts/fetch-neovim.sh")}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir -p "$scratch"/{bin,editors,tree-sitter-tip}
ln -s "${TIP_LSP:-$checkout/target/debug/tip-lsp}" "$scratch/bin/tip-lsp"
cp -R "$checkout/editors/nvim" "$checkout/editors/fixtures" "$scratch/editors"
cp -R "$checkout/tree-sitter-tip/src" "$checkout/tree-sitter-tip/queries" "$scratch/tree-sitter-tip"

cd "$scratch"
export XDG_CONFIG_HOME=$scratch/config XDG_DATA_HOME=$scratch/data
export XDG_STATE_HOME=$scratch/state XDG_CACHE_HOME=$scratch/cache
timeout 600 "$neovim" --headless -n --cmd "lua vim.opt.runtimepath:prepend('$scratch/editors/nvim')" \
  -c 'luafile editors/nvim/test/main.lua' </dev/null
