#!/usr/bin/env bash
# Installs the Debian packages that are missing from the named groups: build, python, test, ci, bench.
set -euo pipefail

wanted=()
for group in "$@"; do
    case $group in
    build) wanted+=(gcc libc6-dev make cmake pkg-config libflint-dev libmpfr-dev libblas-dev
        liblapacke-dev libslicot-dev libyaml-dev libjansson-dev libmatio-dev librandom123-dev
        libzip-dev zlib1g-dev) ;;
    python) wanted+=(python3-numpy) ;;
    test) wanted+=(check locales python3-pytest texlive-latex-base texlive-latex-recommended texlive-pictures
        texlive-publishers texlive-fonts-recommended poppler-utils) ;;
    ci) wanted+=(git clang clang-format clang-tidy libclang-rt-dev libomp-dev libopenmpi-dev
        openmpi-bin dpkg-dev file shellcheck python3-venv octave) ;;
    bench) wanted+=(python3-numpy python3-scipy python3-yaml) ;;
    *)
        echo "packages.sh: no group '$group'" >&2
        exit 2
        ;;
    esac
done

if ! command -v apt-get >/dev/null; then
    echo "No apt-get here, so these must be installed already: ${wanted[*]}" >&2
    exit 0
fi

missing=()
for package in "${wanted[@]}"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
        missing+=("$package")
done
# FLINT 3 contains Arb; FLINT 2 needs it beside it.
arb_missing() { [[ ! -e /usr/include/arb.h && ! -e /usr/include/flint/arb.h ]]; }
((${#missing[@]} > 0)) || arb_missing || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
((EUID == 0)) || apt=(sudo "${apt[@]}")
echo "Installing ${missing[*]}" >&2
"${apt[@]}" update >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
if arb_missing; then
    "${apt[@]}" install -y --no-install-recommends libflint-arb-dev >/dev/null
fi
