/* The options that choose a prescription, which `prescribe` and `sweep` share. */
#ifndef DRLQR_API_ADVICE_H
#define DRLQR_API_ADVICE_H

#include "api/command.h"
#include "verify/jobs/advice.h"

/* Reads "method", "confidence", "global" and "precondition". With no method, all are wanted. */
bool read_advice_request(advice_request *request, const invocation *call, drlqr_error *error);

#endif
