#include "verify/check/certificate/recheck.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/format.h"
#include "verify/check/global/check.h"
#include "verify/check/known_keys.h"
#include "verify/check/region/check.h"
#include "verify/check/system/ball_stability.h"
#include "verify/jobs/certify.h"

enum { MAX_MEGABYTES = 512, PRECISION = 192, SHOWN_DIGITS = 13 };

/* An enclosure stops a little before the time limit, and then proves less than it could. */
static const double HURRIED_SHARE = 0.9;

static bool has_only(const json_t *object, const char *name, const char *const *keys,
                     drlqr_error *error) {
    if (!json_is_object(object))
        return fail(error, "'%s' is missing, or is not an object", name);
    return !has_other_keys(object, keys) || fail(error, "'%s' has an unknown key", name);
}

/* A claimed bound, rounded so as to say no less than its text. */
static bool read_bound(arf_t bound, const json_t *json, bool upper) {
    const char *source = json_string_value(json);
    fmpq_t exact;
    fmpq_init(exact);
    bool read = source != NULL;
    if (read && strcmp(source + (*source == '-'), "inf") == 0)
        arf_set_d(bound, *source == '-' ? -INFINITY : INFINITY);
    else if ((read = read && expr_parse_decimal(exact, source, NULL)))
        arf_set_fmpq(bound, exact, PRECISION, upper ? ARF_RND_FLOOR : ARF_RND_CEIL);
    fmpq_clear(exact);
    return read;
}

static bool read_claim(enclosure *claim, const json_t *json) {
    return json_object_size(json) == 2 &&
           read_bound(claim->lower, json_object_get(json, "lower"), false) &&
           read_bound(claim->upper, json_object_get(json, "upper"), true);
}

static bool check_claim(const json_t *claims, const char *key, const enclosure *proved,
                        drlqr_error *error) {
    enclosure claim;
    enclosure_init(&claim);
    bool holds = read_claim(&claim, json_object_get(claims, key)) ||
                 fail(error, "the claim on '%s' is missing, or is not an enclosure", key);
    if (holds &&
        (arf_cmp(claim.lower, proved->lower) > 0 || arf_cmp(claim.upper, proved->upper) < 0))
        holds = fail(error, "the claim on '%s' says more than is proved, which is [%s, %s]", key,
                     decimal_of(proved->lower, SHOWN_DIGITS, ROUND_DOWN).digits,
                     decimal_of(proved->upper, SHOWN_DIGITS, ROUND_UP).digits);
    enclosure_clear(&claim);
    return holds;
}

static bool is_unstable_at(const json_t *list, const drlqr_instance *instance) {
    const int dimension = domain_dimension(instance);
    double *point = doubles_new(dimension + 1);
    bool read = json_is_array(list) && json_array_size(list) == (size_t)dimension;
    for (int i = 0; read && i < dimension; i++) {
        read = json_is_number(json_array_get(list, (size_t)i));
        point[i] = json_number_value(json_array_get(list, (size_t)i));
    }
    read = read && point_stability(instance, point, NULL, DEFAULT_PRECISION) == VERDICT_REFUTED;
    free(point);
    return read;
}

/* The accuracy that the claim on the cost calls for; 0 when it claims nothing. */
static double needed_tolerance(const json_t *json) {
    enclosure claim;
    enclosure_init(&claim);
    read_claim(&claim, json);
    const double lower = enclosure_lower(&claim), upper = enclosure_upper(&claim);
    enclosure_clear(&claim);
    if (lower == -INFINITY && upper == INFINITY)
        return 0;
    return fmin(fmax((upper - lower) / fabs(upper) / 4, CERTIFY_COST_TOLERANCE), 0.1);
}

static bool check_gain(recheck_result *result, const json_t *claims, const json_t *witnesses,
                       const budget *limits) {
    const drlqr_instance *instance = result->instance;
    const json_t *stabilizes = json_object_get(claims, "stabilizes");
    const char *claimed = json_string_value(json_object_get(stabilizes, "verdict"));
    if (!claimed || json_object_size(stabilizes) != 1)
        return fail(&result->reason, "the claim on 'stabilizes' is missing, or is not a verdict");
    const bool undecided = strcmp(claimed, "undecided") == 0;
    const double tolerance = needed_tolerance(json_object_get(claims, "cost"));
    const json_t *point = json_object_get(witnesses, "unstable_point");
    if (point) {
        if (!instance->gain || !is_unstable_at(point, instance))
            return fail(&result->reason, "the gain is not proved unstable at 'unstable_point'");
        result->stable = VERDICT_REFUTED;
        enclosure_set_doubles(&result->cost, INFINITY, INFINITY);
    } else if (instance->gain && (!undecided || tolerance > 0)) {
        stability status = {0};
        enclose_cost(&result->cost, &status, instance, NULL, tolerance, limits, DEFAULT_PRECISION);
        result->stable = status.stable;
        free(status.witness);
    }
    if (!undecided && strcmp(claimed, verdict_name(result->stable)) != 0)
        return fail(&result->reason, "the claim on 'stabilizes' does not hold: it is %s",
                    verdict_name(result->stable));
    return check_claim(claims, "cost", &result->cost, &result->reason);
}

static bool check_minimizer(const json_t *claims, const region_findings *region,
                            drlqr_error *error) {
    if (!has_only(claims, "minimizer", (const char *[]){"distance", "cost", NULL}, error))
        return false;
    if (!region->convex)
        return fail(error, "a minimizer is claimed, but the curvature is not proved positive");
    arf_t distance;
    arf_init(distance);
    const bool near = read_bound(distance, json_object_get(claims, "distance"), true) &&
                      arf_cmp_d(distance, region->distance) >= 0;
    arf_clear(distance);
    if (!near)
        return fail(error, "the minimizer's distance is proved only to be at most %s",
                    decimal_of_double(region->distance, 3, ROUND_UP).digits);
    return check_claim(claims, "cost", &region->minimum, error);
}

static bool check_region_claims(const json_t *claims, const region_findings *region,
                                drlqr_error *error) {
    static const char *const keys[] = {"level", "smoothness", "curvature", "sigma2",
                                       "G_bar", "minimizer",  NULL};
    const json_t *level = json_object_get(claims, "level");
    const json_t *minimizer = json_object_get(claims, "minimizer");
    if (!region->proved)
        return fail(error, "the witness of the region fails: %s", region->reason);
    if (!has_only(claims, "region", keys, error))
        return false;
    if (!json_is_number(level) || json_number_value(level) != region->level)
        return fail(error, "the claim on 'level' is not the witness's level");
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        if (!check_claim(claims, region_extreme_name((region_extreme)i), &region->extremes[i],
                         error))
            return false;
    return !minimizer || check_minimizer(minimizer, region, error);
}

static bool check_region(recheck_result *result, const json_t *claims, const json_t *json,
                         const budget *limits) {
    const drlqr_instance *instance = result->instance;
    if (!claims && !json)
        return true;
    if (result->stable != VERDICT_PROVED)
        return fail(&result->reason, "a region is claimed about a gain not proved to stabilize");
    region_witness witness;
    bool holds = region_witness_read(&witness, json, instance, &result->reason);
    if (holds) {
        arb_mat_t gain;
        arb_mat_init(gain, instance->nu, instance->nx);
        instance_balls(gain, instance, instance->gain, PRECISION);
        region_check(&result->region, &witness, instance, gain, enclosure_upper(&result->cost),
                     limits);
        holds = check_region_claims(claims, &result->region, &result->reason);
        arb_mat_clear(gain);
    }
    region_witness_clear(&witness);
    return holds;
}

static bool check_global(recheck_result *result, const json_t *section, const json_t *json,
                         const budget *limits) {
    const drlqr_instance *instance = result->instance;
    if (!json)
        return global_check(&result->global, section, instance, NULL, -INFINITY, limits,
                            &result->reason);
    region_witness witness;
    region_findings core;
    double *shape = NULL;
    region_findings_init(&core);
    bool holds = region_witness_read(&witness, json, instance, &result->reason);
    if (holds && !(shape = region_check_core(&core, &witness, instance, limits)))
        holds = fail(&result->reason, "the witness of the core fails: %s", core.reason);
    holds = holds && global_check(&result->global, section, instance,
                                  &(gain_ellipsoid){witness.centre, shape},
                                  enclosure_lower(&core.minimum), limits, &result->reason);
    free(shape);
    region_findings_clear(&core);
    region_witness_clear(&witness);
    return holds;
}

static bool check_certificate(recheck_result *result, const json_t *root, const budget *limits) {
    static const char *const root_keys[] = {"format",    "version", "instance", "claims",
                                            "witnesses", "global",  NULL};
    static const char *const claim_keys[] = {"stabilizes", "cost", "J_star", "region", NULL};
    static const char *const witness_keys[] = {"unstable_point", "region", "core", NULL};
    const json_t *claims = json_object_get(root, "claims");
    const json_t *witnesses = json_object_get(root, "witnesses");
    const char *yaml = json_string_value(json_object_get(root, "instance"));
    drlqr_error *error = &result->reason;
    if (!has_only(root, "certificate", root_keys, error) ||
        !has_only(claims, "claims", claim_keys, error) ||
        !has_only(witnesses, "witnesses", witness_keys, error))
        return false;
    if (!yaml)
        return fail(error, "'instance' is missing, or is not text");
    result->instance = instance_parse_sealed(yaml, "the certificate's instance", error);
    return result->instance && check_gain(result, claims, witnesses, limits) &&
           check_region(result, json_object_get(claims, "region"),
                        json_object_get(witnesses, "region"), limits) &&
           check_global(result, json_object_get(root, "global"), json_object_get(witnesses, "core"),
                        limits) &&
           check_claim(claims, "J_star", &result->global.optimum, error);
}

static json_t *load(const char *path, drlqr_error *error) {
    struct stat status;
    json_error_t cause;
    json_t *root = NULL;
    if (stat(path, &status) != 0)
        error_set(error, path, 0, "%s", strerror(errno));
    else if (!S_ISREG(status.st_mode) || status.st_size > (off_t)MAX_MEGABYTES << 20)
        error_set(error, path, 0, "a certificate is a regular file of at most %d MB",
                  MAX_MEGABYTES);
    else if (!(root = json_load_file(path, JSON_REJECT_DUPLICATES, &cause)))
        error_set(error, path, cause.line > 0 ? cause.line : 0,
                  "this is not a whole certificate: %s", cause.text);
    return root;
}

static bool check_version(const json_t *root, const char *path, drlqr_error *error) {
    const char *format = json_string_value(json_object_get(root, "format"));
    const json_int_t version = json_integer_value(json_object_get(root, "version"));
    if (!format || strcmp(format, CERTIFICATE_FORMAT) != 0 || version < 1)
        return fail_at(error, path, 0, "this is not a certificate; 'certify --out' writes one");
    if (version > CERTIFICATE_VERSION)
        return fail_at(error, path, 0,
                       "this certificate has version %" JSON_INTEGER_FORMAT
                       ", and this program reads up to version %d; use a later release",
                       version, CERTIFICATE_VERSION);
    return true;
}

bool recheck_file(recheck_result *result, const char *path, const budget *limits,
                  drlqr_error *error) {
    json_t *root = load(path, error);
    const bool readable = root && check_version(root, path, error);
    if (readable) {
        *result = (recheck_result){0};
        enclosure_init(&result->cost);
        region_findings_init(&result->region);
        global_result_init(&result->global);
        const budget most = budget_share(limits, HURRIED_SHARE);
        result->accepted = check_certificate(result, root, limits);
        result->cut_short = !result->accepted && (result->global.cut_short || budget_spent(&most));
    }
    json_decref(root);
    return readable;
}

void recheck_result_clear(recheck_result *result) {
    drlqr_instance_free(result->instance);
    enclosure_clear(&result->cost);
    region_findings_clear(&result->region);
    global_result_clear(&result->global);
}
