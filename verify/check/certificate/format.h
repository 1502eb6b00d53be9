/* The container of a certificate. docs/guides/certify.md describes it. */
#ifndef DRLQR_VERIFY_CHECK_CERTIFICATE_FORMAT_H
#define DRLQR_VERIFY_CHECK_CERTIFICATE_FORMAT_H

#define CERTIFICATE_FORMAT "drlqr-verify certificate"

enum { CERTIFICATE_VERSION = 2 };

#endif
