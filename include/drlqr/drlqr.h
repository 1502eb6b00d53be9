/* The whole public API. */
#ifndef DRLQR_DRLQR_H
#define DRLQR_DRLQR_H

#include "drlqr/arrays.h"
#include "drlqr/audit.h"
#include "drlqr/certify.h"
#include "drlqr/claims.h"
#include "drlqr/core.h"
#include "drlqr/instance.h"
#include "drlqr/prescribe.h"
#include "drlqr/ranks.h"
#include "drlqr/reproduce.h"
#include "drlqr/run.h"
#include "drlqr/train.h"

#endif
