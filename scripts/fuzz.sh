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
flags="-std=c11 -D_XOPEN_SOURCE=700 -I$root -I$root/include -gline-tables-only -ffp-contract=off
       -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all"
libraries="$(pkg-config --libs yaml-0.1 matio libzip zlib jansson lapacke blas mpfr gmp) -lflint -l:libgomp.so.1 -lm"
if [ -e "$("$compiler" -print-file-name=libflint-arb.so)" ]; then
    libraries="-lflint-arb $libraries"
fi

mkdir -p build/fuzz
cd build/fuzz
rm -f ./*.o
# The files of drlqr-check, and the readers. OpenMP's pragmas are ignored, so all runs on one thread.
# shellcheck disable=SC2086
{
    sed -n "s|^  \(.*\.c\)\$|$root/\1|p" "$root/cmake/Checker.cmake"
    find "$root/src/expr" "$root/src/read" -name '*.c'
    find "$root/src/problem" -maxdepth 1 -name '*.c'
} | sort -u | while read -r source; do
    printf '%s\0-o\0%s.o\0' "$source" "$(echo "${source#"$root"/}" | tr / _)"
done | xargs -0 -n 3 -P "$(getconf _NPROCESSORS_ONLN)" "$compiler" $flags -c

# fuzz TARGET RUNS LONGEST_INPUT SEED_FOLDER...
fuzz() {
    target=$1 runs=$2 longest=$3
    shift 3
    # shellcheck disable=SC2086
    "$compiler" $flags "$root/tests/fuzz/fuzz_$target.c" ./*.o $libraries -o "$target"
    rm -rf "found-$target"
    mkdir "found-$target"
    if ! "./$target" -seed=1 "${length:--runs=$runs}" -max_len="$longest" -timeout=60 \
        "found-$target" "$@" >"$target.log" 2>&1; then
        tail -n 60 "$target.log"
        exit 1
    fi
    echo "$target: $(tail -n 1 "$target.log")"
}

fuzz expr 3000 2000 "$root/tests/fuzz/corpus/expr"
for parser in sheet algebra json c_header mat; do
    fuzz "$parser" 3000 2000 "$root/tests/fuzz/corpus/$parser"
done
for parser in npy npz octave; do
    fuzz "$parser" 3000 2000 "$root/tests/instance/data"
done
fuzz instance 3000 2000 "$root/tests/fuzz/corpus/instance" "$root/examples"
fuzz certificate 200 20000 "$root/tests/certify/version-2"
