#!/usr/bin/env bash
# build.sh DIRECTORY [CMAKE OPTION...]: configures and builds, showing the log on failure.
set -euo pipefail
cd "$(dirname "$0")/.."
directory=$1
shift

mkdir -p "$directory"
echo "Building in $directory/" >&2
if ! { cmake -S . -B "$directory" "$@" &&
    cmake --build "$directory" --parallel "$(getconf _NPROCESSORS_ONLN)"; } >"$directory/build.log" 2>&1; then
    tail -n 60 "$directory/build.log" >&2
    exit 1
fi
