#!/bin/sh
# Builds the fuzz targets with clang under ASan and UBSan, and runs each from its seed corpus.
#   scripts/fuzz.sh           a short seeded run
#   scripts/fuzz.sh SECONDS   that long for each target
# An input that fails is saved in build/fuzz.
set -eu
cd "$(dirname "$0")/.."
root=$PWD
compiler=${FUZZ_CC:-clang}
length=${1:+-max_total_time=$1}
flags="-std=c11 -D_XOPEN_SOURCE=700 -I$root -I$root/include -gline-tables-only
       -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all"
libraries="$(pkg-config --libs yaml-0.1 matio lapacke blas mpfr gmp) -lflint -lm"
if [ -e "$("$compiler" -print-file-name=libflint-arb.so)" ]; then
    libraries="-lflint-arb $libraries"
fi

mkdir -p build/fuzz
cd build/fuzz
rm -f ./*.o
# shellcheck disable=SC2086
for source in "$root"/src/expr/*.c "$root"/src/problem/*.c "$root"/src/problem/laws/*.c "$root"/src/problem/domains/*.c "$root"/src/read/*.c "$root"/src/read/*/*.c \
    "$root"/src/arith/dense.c "$root"/src/base/decimal.c "$root"/src/base/enclosure.c \
    "$root"/src/base/error.c "$root"/src/base/memory.c "$root"/src/base/random.c \
    "$root"/src/base/text.c; do
    printf '%s\0' "$source"
done | xargs -0 -n 8 -P "$(getconf _NPROCESSORS_ONLN)" "$compiler" $flags -c

# fuzz TARGET SEED_FOLDER...
fuzz() {
    target=$1
    shift
    # shellcheck disable=SC2086
    "$compiler" $flags "$root/tests/fuzz/fuzz_$target.c" ./*.o $libraries -o "$target"
    rm -rf "found-$target"
    mkdir "found-$target"
    if ! "./$target" -seed=1 "${length:--runs=3000}" -max_len=2000 -timeout=60 "found-$target" "$@" \
        >"$target.log" 2>&1; then
        tail -n 60 "$target.log"
        exit 1
    fi
    echo "$target: $(tail -n 1 "$target.log")"
}

fuzz expr "$root/tests/fuzz/corpus/expr"
fuzz table "$root/tests/fuzz/corpus/table"
fuzz npy "$root/tests/instance/data"
fuzz instance "$root/tests/fuzz/corpus/instance" "$root/examples"
