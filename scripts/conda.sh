#!/usr/bin/env bash
# conda.sh NAME: prints the prefix of an environment from conda-forge, which it makes if need be.
#   python  the linters, and the libraries that the Python package works with
#   flint   the newest FLINT
set -euo pipefail
cd "$(dirname "$0")/.."

case ${1:-} in
python) packages=(python=3.11 ruff=0.16 mypy=2.3 pytest numpy scipy pyyaml jax 'jaxlib=*=cpu*' control) ;;
flint) packages=('libflint>=3.5') ;;
*)
    echo "usage: conda.sh python|flint" >&2
    exit 2
    ;;
esac

prefix=$PWD/build-conda/$1
if [[ $(cat "$prefix/wanted" 2>/dev/null) != "${packages[*]}" ]]; then
    echo "Installing ${packages[*]}" >&2
    rm -rf "$prefix"
    micromamba create --yes --quiet --no-pyc --prefix "$prefix" --override-channels \
        --channel conda-forge "${packages[@]}" >&2
    echo "${packages[*]}" >"$prefix/wanted"
fi
echo "$prefix"
