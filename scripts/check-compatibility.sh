#!/usr/bin/env bash
# Usage: scripts/check-compatibility.sh [COMMIT]
# Checks that what was written against a release keeps working. Its server/main must build against
# today's crates, its tests of flags, JSON and the protocol run against today's binary, and its
# library crates keep their public items. Only the tests in accepted-differences.txt may fail.
set -euo pipefail
cd "$(dirname "$0")/.."

release=$(git rev-parse --verify "${1:-eb1bf41}^{commit}")
root=$PWD
mkdir -p "${CARGO_TARGET_DIR:-target}"
CARGO_TARGET_DIR=$(realpath "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR
released=$CARGO_TARGET_DIR/released
accepted=$root/scripts/accepted-differences.txt

# It builds with our oldest Rust. A much newer Rust needs a newer one to read its documentation.
semver_checks_version=0.46.0

main() {
  echo "=== Today's binary"
  cargo build --locked --bin tip-lsp
  unpack_release
  echo "=== The released server/main, against today's crates"
  (cd "$released" && cargo build --bin released-tip-lsp)
  echo "=== The released tests, against today's binary"
  run_released_tests cli
  run_released_tests protocol
  echo "=== The public items of the released crates"
  install_semver_checks
  local status=0
  check_public_items || status=1
  echo "=== Differences from ${release:0:7}"
  [[ $status -eq 0 ]] || echo "cargo-semver-checks has found a break, or could not run; see above."
  report_differences || status=1
  [[ $status -ne 0 ]] || echo "Compatible with ${release:0:7}."
  return "$status"
}

# The release without its libraries. Its manifest names today's instead, and takes today's lock
# file and profiles, so that the dependencies which are built already serve it too.
unpack_release() {
  rm -rf "$released"
  mkdir "$released"
  git archive "$release" README.md docs editors/fixtures server/main tests | tar -x -C "$released"
  cp Cargo.lock "$released"
  {
    git show "$release:Cargo.toml" | sed -e '/^\[profile\./,$d' -e '/^members = /d' \
      -e 's/^name = "tip-lsp"/name = "released-tip-lsp"/' \
      -e "/^t[a-z-]* = { path/s|path = \"\([^\"]*\)\".*|path = \"$root/\1\" }|"
    sed -n '/^\[profile\./,$p' Cargo.toml
  } >"$released/Cargo.toml"
  grep -rl CARGO_BIN_EXE_tip-lsp "$released/tests" | while read -r test; do
    sed -i.before 's/CARGO_BIN_EXE_tip-lsp/TIP_LSP/' "$test"
  done
}

# Adds the tests that fail to the file `failed`. It is an error if they do not run to their end.
run_released_tests() {
  local suite=$1 log=$released/$1.log
  (cd "$released" && TIP_LSP=$CARGO_TARGET_DIR/debug/tip-lsp cargo test --color never --test "$suite") |
    tee "$log" || true
  if ! grep -q '^test result: ' "$log"; then
    echo "The released tests of $suite did not run to their end." >&2
    return 1
  fi
  sed -n "s|^test \([^ ]*\) \.\.\. FAILED$|$suite/\1|p" "$log" >>"$released/failed"
}

install_semver_checks() {
  local home=${XDG_CACHE_HOME:-$HOME/.cache}/tip-lsp/cargo-semver-checks-$semver_checks_version
  PATH=$PATH:$home/bin
  if ! command -v cargo-semver-checks >/dev/null; then
    echo "Building cargo-semver-checks into $home, which takes a while."
    env -u CARGO_TARGET_DIR \
      cargo install cargo-semver-checks --version "$semver_checks_version" --locked --root "$home"
  fi
}

# The versions are all the same, so it has to be told that additions are allowed and breaks are not.
check_public_items() {
  local packages=() manifest
  for manifest in $(git ls-tree -r --name-only "$release" | grep -E '^(server/[^/]+|tree-sitter-tip)/Cargo.toml$'); do
    packages+=(--package "$(git show "$release:$manifest" | sed -n '1,/^name = /s/^name = "\(.*\)"/\1/p')")
  done
  cargo semver-checks --baseline-rev "$release" --release-type minor "${packages[@]}"
}

# Fails if a test has failed that is not accepted, or if one is accepted that has not failed.
report_differences() {
  local status=0 commit test reason listed=$released/listed
  : >"$listed"
  while read -r commit test reason || [[ -n $commit ]]; do
    [[ -n $commit && $release == "$commit"* ]] || continue
    echo "$test" >>"$listed"
    if [[ -z $reason ]]; then
      echo "accepted without a reason: $test"
      status=1
    elif grep -qxF "$test" "$released/failed"; then
      echo "accepted: $test: $reason"
    else
      echo "accepted, but no longer occurs: $test"
      status=1
    fi
  done <"$accepted"
  while read -r test; do
    if ! grep -qxF "$test" "$listed"; then
      echo "not accepted: $test"
      status=1
    fi
  done <"$released/failed"
  return "$status"
}

main
