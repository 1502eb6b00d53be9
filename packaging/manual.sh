#!/bin/sh
# manual.sh PROGRAM OUTPUT: writes the man page. Commands and options come from the program's own
# help, so the two cannot drift apart.
set -eu
program=$1

as_roff() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e '/^$/d' -e '/^[A-Za-z ]*:$/d' \
        -e 's/^Usage: drlqr\\-verify \(.*\)/.SS "\1"/' \
        -e 's/^  \(\\-\\-[^ ]*\( [^ ][^ ]*\)\{0,1\}\)   */.TP\
.B \1\
/'
}

{
    cat <<EOF
.TH DRLQR\-VERIFY 1 "" "$("$program" --version)" "User Commands"
.nh
.ad l
.SH NAME
drlqr\-verify \- verified bounds and hyperparameters for domain\-randomized LQR
.SH SYNOPSIS
.B drlqr\-verify
.I COMMAND
.RI [ FILE ]
.RI [ OPTIONS ]
.br
.B drlqr\-verify \-\-version
.SH DESCRIPTION
Decides in interval arithmetic whether Theorem 2 of Nguyen\-Le and Matni (arXiv:2603.14197) applies
to a problem, checks and repairs the paper's bounds, and prescribes a step size, step count and
batch size for minibatch policy gradient.
FILE is an instance in YAML or JSON;
.B drlqr\-verify init NAME
writes a commented one to start from.
Results go to standard output and progress to standard error.
An interrupt ends the work and reports what is known; another, a second later, quits at once.
.SH COMMANDS
EOF
    for command in $("$program" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'); do
        "$program" "$command" --help | sed '/^Common options:/,$d' | as_roff
    done
    echo '.SH COMMON OPTIONS'
    "$program" --help | sed -n '/^  --/p' | as_roff
    cat <<'EOF'
.SH EXIT STATUS
.TP
.B 0
The job ran, whatever it found.
.TP
.B 1
.B \-\-strict
met a hypothesis not proved, a violated check or a gain not proved to stabilize, or
.B recheck
did not accept the certificate.
.TP
.B 2
Bad usage or input, or an output that could not be written.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off.
.SH FILES
Under the installation prefix,
.I share/drlqr\-verify/examples
has instances and a C program, and
.I share/doc/drlqr\-verify
has the manual.
.SH SEE ALSO
.BR drlqr\-check (1)
EOF
} >"$2.part"
mv "$2.part" "$2"
