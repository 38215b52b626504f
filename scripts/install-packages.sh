#!/usr/bin/env bash
# Installs whichever Debian packages of the named groups (build, test) are missing.
set -euo pipefail

list=$(dirname "$0")/../packaging/debian-packages.txt
if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: see $list for what to install." >&2
    exit 0
fi

missing=()
while read -r package group _; do
    [[ $package != \#* && " $* " == *" $group "* ]] || continue
    status=$(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null || true)
    [[ " $status" == *" installed "* ]] || missing+=("$package")
done <"$list"
[ ${#missing[@]} -gt 0 ] || exit 0

as_root=()
if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo)
fi
echo "Installing ${missing[*]}"
# One unreachable package source fails the update, though the others may have all that is needed.
"${as_root[@]}" apt-get update -qq || true
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=120 "${missing[@]}"
