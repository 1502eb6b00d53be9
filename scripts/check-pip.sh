#!/usr/bin/env bash
# check-pip.sh BUILD [PYTHON]: installs the Python package with pip from the checkout, from a wheel
# and from the last commit by its git URL, and uses each from outside the checkout. PYTHON must have
# NumPy. Only the git URL compiles anew, and it does so without optimization.
set -euo pipefail
build=$(cd "$1" && pwd)
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${2:-/usr/bin/python3}" -m venv --system-site-packages environment
pip() { environment/bin/python -m pip --quiet --no-cache-dir --disable-pip-version-check "$@"; }

install_and_use() {
    pip install --no-index "$@"
    environment/bin/python "$root/examples/python/from_arrays.py" >answer.txt
    grep -q '^stabilizes: proved' answer.txt
    pip uninstall --yes drlqr
}

install_and_use --config-settings "build-dir=$build" "$root"
pip wheel --no-index --no-deps --config-settings "build-dir=$build" "$root"
install_and_use drlqr-*.whl
CMAKE_BUILD_TYPE=None install_and_use "git+file://$root"
echo "pip installs a working package from the checkout, a wheel and a git URL."
