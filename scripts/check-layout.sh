#!/usr/bin/env bash
# check-layout.sh [BUILD]: fails if an include runs against the layout of docs/developing.md. Given a
# finished build, it also fails if drlqr-check needs a library beyond FLINT, MPFR and Jansson.
set -euo pipefail
build=${1:+$(cd "$1" && pwd)}
cd "$(dirname "$0")/.."

# A folder, then what it may include besides itself and the public headers. The first row that fits
# a file counts.
trusted="src/base src/expr src/arith src/problem"
numerics="$trusted src/read src/lqr src/kernel src/train"
layout="
include
src/base
src/expr src/base
src/arith src/base src/expr
src/problem src/base src/expr src/arith
src/read $trusted
src/lqr $trusted
src/kernel $trusted src/lqr
src/train $trusted src/lqr src/kernel
bounds src/base src/expr src/arith
verify/check $trusted bounds
verify/search $numerics bounds verify/check
verify/empirical $numerics bounds verify/check verify/search
verify/jobs $numerics bounds verify
reports $numerics bounds verify
api $numerics bounds verify reports
cli"

find include src bounds verify reports api cli -name '*.[ch]' -print0 | sort -z |
    xargs -0 grep -HnE '^#include "[^"]*/' | awk -F '[:"]' -v layout="${layout//$'\n'/;}" '
    function inside(path, folder) { return index(path, folder "/") == 1 }
    function allowed(file, header,    rows, count, row, words, size, i) {
        count = split(layout, rows, ";")
        for (row = 1; row <= count; row++) {
            size = split(rows[row], words, " ")
            if (size == 0 || !inside(file, words[1]))
                continue
            for (i = 1; i <= size; i++)
                if (inside(header, words[i]))
                    return 1
            return inside(header, "drlqr")
        }
        return 0
    }
    !allowed($1, $4) { print $1 ":" $2 ": the layout does not let this folder include " $4; failed = 1 }
    END { exit failed }'

if grep -oE '[^ (]+\.c\b' cmake/Checker.cmake | grep -vE "^(${trusted// /|}|bounds/certified|verify/check)/"; then
    echo "cmake/Checker.cmake: drlqr-check may not be made from the files above"
    exit 1
fi

# GMP is part of FLINT's interface, and the rest come with the C compiler.
if [[ $build ]] && readelf --dynamic "$build/drlqr-check" | grep NEEDED |
    grep -vE '\[(lib(flint|flint-arb|arb|mpfr|gmp|jansson|m|c|pthread|gomp|omp)\.|ld-linux)'; then
    echo "drlqr-check may not link the libraries above"
    exit 1
fi
echo "The layout holds."
