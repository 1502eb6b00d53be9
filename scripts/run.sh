#!/usr/bin/env bash
# run.sh [FILE [AUDIT OPTION...]]: installs what is missing, builds, audits an instance (by default
# the paper's cart-pole) and writes its LaTeX report and tables to build/report.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

"$root/scripts/packages.sh" build python
"$root/scripts/build.sh" build
[[ ${1:--} != -* ]] || set -- "$root/examples/cartpole.yaml" --epsilon 1 "$@"
exec "$root/build/drlqr-verify" audit --report "$root/build/report" "$@"
