/* The kind "cells": Taylor models on a subdivision of the box of parameters.
 *
 * A gain's witness is {degree, bits, precision, tree}. A tree is "." for a cell, or else the digit
 * of the axis that is halved, followed by the trees of the lower and the upper half. So its cells
 * cover Theta by construction. The witness of the optimal costs adds `gains`, with a gain or null
 * for each cell in turn, and `reset`, which says whether the silent states are reset. */
#ifndef DRLQR_VERIFY_CHECK_CELLS_WITNESS_H
#define DRLQR_VERIFY_CHECK_CELLS_WITNESS_H

#include "verify/check/proof/proof.h"

gain_witness_check cells_gain_witness;
optimal_witness_check cells_optimal_witness;

#endif
