#!/usr/bin/env bash
# check-install.sh BUILD: installs a finished build into a scratch prefix and unpacks its .deb, then
# uses both from outside the checkout, as a program, as a library and from Python.
set -euo pipefail
build=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "check-install.sh: line $LINENO failed" >&2' ERR
cd "$scratch"

cmake --install "$build" --prefix "$scratch/installed" >/dev/null
cpack --config "$build/CPackConfig.cmake" -B "$scratch/package" >/dev/null
dpkg-deb --extract package/*.deb unpacked

for prefix in "$scratch/installed" "$scratch/unpacked/usr"; do
    examples=$prefix/share/drlqr-verify/examples
    "$prefix/bin/drlqr-verify" audit "$examples/cartpole.yaml" --quiet --json >audit.json
    grep -q '"8155\.7689' audit.json
    "$prefix/bin/drlqr-verify" certify "$examples/narrow.yaml" --quiet --out narrow.cert >/dev/null
    "$prefix/bin/drlqr-check" --strict narrow.cert >/dev/null
    test -s "$prefix/share/man/man1/drlqr-check.1"
    grep -q '^\.SS "prescribe' "$prefix/share/man/man1/drlqr-verify.1"

    package=$(find "$prefix" -name py.typed)
    PYTHONPATH=${package%/drlqr/*} /usr/bin/python3 "$examples/python/from_arrays.py" >answer.txt
    grep -q '^stabilizes: proved' answer.txt

    # shellcheck source=/dev/null
    source "$prefix/share/bash-completion/completions/drlqr-verify"
    COMP_WORDS=("$prefix/bin/drlqr-verify" audit --eps) COMP_CWORD=2
    _drlqr_verify
    test "${COMPREPLY[*]}" = --epsilon

    PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name drlqr.pc)")
    export PKG_CONFIG_PATH
    read -ra flags <<<"$(pkg-config --cflags --libs drlqr)"
    cc -std=c11 -Wall -Wextra -Werror "$examples/c/audit.c" -o by-pkg-config \
        "${flags[@]}" -Wl,-rpath,"$(pkg-config --variable=libdir drlqr)"
    rm -rf by-cmake
    cmake -S "$examples/c" -B by-cmake -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build by-cmake >/dev/null
    for program in ./by-pkg-config by-cmake/audit; do
        "$program" "$examples/cartpole.yaml" >answer.txt
        grep -q 'heterogeneity: refuted' answer.txt
    done
done
echo "The installed tree and the .deb both work."
