#!/usr/bin/env bash
# Usage: fuzz/run.sh text|edits|soundness|c [SECONDS]
# Fuzzes one target, going on after a finding. The findings are left in fuzz/artifacts, the first
# few are shown at the end, and the status is 1 if there are any.
# Set TIP_CORPUS to a folder of public programs to start from those too.
set -euo pipefail
cd "$(dirname "$0")"

target=${1:?name a target: text, edits, soundness or c}
seconds=${2:-1200}
longest=384
[[ $target == soundness ]] && longest=3000
seeds=(../tests/programs ../docs/examples) names='*.[st]ip' words=tip.dict
[[ $target == c ]] && longest=1500 seeds=(../server/c/tests/programs) names='*.c' words=c.dict
host=$(rustc --print host-tuple)

# Naming the host as the target keeps the coverage counters out of build scripts.
RUSTFLAGS="-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
-Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table" \
  cargo build --target "$host" --target-dir target --bin "$target"

mkdir -p "corpus/$target" artifacts
find "${seeds[@]}" ${TIP_CORPUS:+"$TIP_CORPUS"} -name "$names" -size "-${longest}c" |
  while read -r seed; do cp "$seed" "corpus/$target/$(git hash-object "$seed")"; done

# Shrinking a finding can wait until the end.
program=target/$host/debug/$target
started=$(mktemp)
trap 'rm -f "$started"' EXIT
TIP_FINDINGS=0 "$program" "corpus/$target" -artifact_prefix="artifacts/$target-" \
  -dict="$words" -max_len="$longest" -timeout=20 -max_total_time="$seconds" \
  -fork=1 -ignore_crashes=1 -ignore_timeouts=1 -ignore_ooms=1 || true

mapfile -t findings < <(find artifacts -name "$target-*" ! -name '*-slow-unit-*' -newer "$started")
for finding in "${findings[@]:0:5}"; do
  RUST_BACKTRACE=0 "$program" -timeout=120 "$finding" 2>&1 |
    sed -E '/^(INFO|WARNING|note):/d; /^==[0-9]+==/,$d' || true
done
echo "${#findings[@]} findings in fuzz/artifacts"
((${#findings[@]} == 0))
