#!/usr/bin/env bash
# Prints the entry script of a VS Code for the tests, after fetching it into the cache if it is not
# there. It is code-server, the build of VS Code that runs in a browser and is published on npm.
# Needs Node.js 20 with its headers, a C++ compiler, Python and ripgrep.
set -euo pipefail

version=4.100.3
home=${XDG_CACHE_HOME:-$HOME/.cache}/tip-lsp/code-server-$version

fetch() {
  rm -rf "$home"
  mkdir -p "$home"
  cd "$home"
  tar --extract --gzip --strip-components=1 --file "$(npm pack --silent "code-server@$version")"
  rm ./*.tgz

  # The packages' own install scripts download binaries, so their work is done below instead.
  for folder in . lib/vscode lib/vscode/extensions; do
    (cd "$folder" && npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error)
  done

  npm_config_nodedir=$(node --print 'path.resolve(process.execPath, "../..")')
  export npm_config_nodedir
  npm rebuild argon2 --build-from-source --loglevel=error
  cd lib/vscode
  npm rebuild @vscode/spdlog native-watchdog --loglevel=error

  ln -s node_modules node_modules.asar
  mkdir -p node_modules/@vscode/ripgrep/bin
  cp "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
  touch "$home/.complete"
}

[[ -e $home/.complete ]] || fetch >&2
echo "$home/out/node/entry.js"
