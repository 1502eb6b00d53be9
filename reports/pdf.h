/* Compiling a document with pdflatex, where there is one. */
#ifndef DRLQR_REPORTS_PDF_H
#define DRLQR_REPORTS_PDF_H

#include "src/base/budget.h"

typedef enum { PDF_WRITTEN, PDF_NO_PDFLATEX, PDF_FAILED, PDF_CANCELLED } pdf_outcome;

/* Makes STEM.pdf from STEM.tex in the directory, with shell escape off. The PDF
 * appears whole or not at all, and one from an earlier run is removed. A failure leaves STEM.log.
 * Only cancellation, not the deadline of `limits`, stops it. */
pdf_outcome pdf_compile(const char *directory, const char *stem, const budget *limits);

#endif
