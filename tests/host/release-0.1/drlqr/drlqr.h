/* The whole public API: one header and one or two functions for each command. */
#ifndef DRLQR_DRLQR_H
#define DRLQR_DRLQR_H

#include "drlqr/audit.h"
#include "drlqr/certify.h"
#include "drlqr/claims.h"
#include "drlqr/core.h"
#include "drlqr/instance.h"
#include "drlqr/prescribe.h"
#include "drlqr/reproduce.h"
#include "drlqr/train.h"

#endif
