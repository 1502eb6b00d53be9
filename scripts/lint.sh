#!/usr/bin/env bash
# Runs shellcheck on every script, and ruff and mypy on all Python. Those two come from conda-forge
# where micromamba exists, and must be on the PATH elsewhere.
set -euo pipefail
cd "$(dirname "$0")/.."
sources() { git ls-files -z --cached --others --exclude-standard "$@"; }

if command -v micromamba >/dev/null; then
    PATH=$(scripts/conda.sh python)/bin:$PATH
fi
status=0
sources '*.sh' '*.bash' .ci/run | xargs -0 shellcheck || status=1
sources '*.py' | xargs -0 ruff check --quiet || status=1
sources '*.py' | xargs -0 ruff format --quiet --check || status=1
sources '*.py' | xargs -0 mypy --no-error-summary || status=1
exit "$status"
