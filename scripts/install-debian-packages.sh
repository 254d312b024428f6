#!/usr/bin/env bash
# Installs the Debian packages named as arguments, unless they are all there already.
set -euo pipefail

missing=()
for package in "$@"; do
  if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
    missing+=("$package")
  fi
done
[[ ${#missing[@]} -gt 0 ]] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "This system has no apt-get. Going on as if it had these already: ${missing[*]}" >&2
  exit 0
fi

apt_get=(env DEBIAN_FRONTEND=noninteractive apt-get --quiet=2)
[[ $EUID -eq 0 ]] || apt_get=(sudo "${apt_get[@]}")
echo "Installing ${missing[*]}" >&2
"${apt_get[@]}" update >&2
"${apt_get[@]}" install --yes --no-install-recommends "${missing[@]}" >&2
