/* FLINT and Arb, whether they are two libraries (FLINT 2) or one (FLINT 3). */
#ifndef DRLQR_BASE_FLINT_H
#define DRLQR_BASE_FLINT_H

#include <stdio.h>

#include <mpfr.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_vec.h>
#include <flint/fmpz.h>

#if __FLINT_VERSION >= 3
#include <flint/arb.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#include <flint/arb_poly.h>
#else
#include <arb.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#include <arb_poly.h>
#endif

#endif
