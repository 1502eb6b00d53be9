#!/bin/sh
# Remakes the README's figure and table with the built program. It needs pdflatex and pdftoppm.
set -eu
images=$(cd "$(dirname "$0")" && pwd)
cd "$images/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

build/drlqr-verify sweep examples/cartpole.yaml --over width=1e-30:1:16:log --epsilon 0.1 --out "$scratch" >/dev/null
cp "$scratch/sweep-plot.svg" "$images/width.svg"

build/drlqr-verify tables examples/cartpole.yaml examples/pendulum.yaml examples/narrow.yaml --out "$scratch" >/dev/null
cd "$scratch"
cat >table.tex <<'END'
\documentclass[conference]{IEEEtran}
\usepackage{amssymb,booktabs}
\begin{document}
\setbox0=\vbox{\input{hypotheses}}
\pdfhorigin=6pt \pdfvorigin=6pt
\pdfpagewidth=\dimexpr\wd0+12pt \pdfpageheight=\dimexpr\ht0+\dp0+12pt
\shipout\box0
\end{document}
END
pdflatex -interaction=batchmode table.tex >/dev/null
pdftoppm -r 150 -gray -png -singlefile table.pdf "$images/hypotheses"
