#include "verify/search/margin/margin.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/search/enclose/dispatch.h"
#include "verify/search/margin/failure.h"

enum { DIGITS = 5, MOST_PROOFS = 14 };

/* Proofs grow dearer toward the upper end, so they approach it in these ratios. */
static const double APPROACH[] = {1.48, 1.04, 1.004, 1.0005};

/* Ends in this ratio serve any user. Only where proofs are cheap is it passed, and then a proof
 * gets little time and no second chance. */
static const double CLOSE = 1.05;

typedef struct {
    margin_findings *findings;
    width_sweep sweep;
    failure_hunt hunt;
} margin_search;

static double value_of(decimal width) {
    return strtod(width.digits, NULL);
}

/* Doubles place a failure only roughly where the loop is ill-conditioned. */
static void confirm_failure(margin_search *search) {
    static const double slacks[] = {0, 2e-7, 1e-4, 1e-3, 1e-2, 0.1, 1};
    for (int i = 0; i < COUNT_OF(slacks) && isfinite(search->hunt.width); i++) {
        const decimal width =
            decimal_of_double(search->hunt.width * (1 + slacks[i]), DIGITS, ROUND_UP);
        if (value_of(width) >= value_of(search->findings->upper) ||
            margin_check_upper(search->findings, search->sweep.instance, width, search->hunt.point))
            return;
    }
}

static void take_refutation(margin_search *search, int part, decimal width, const double *point,
                            const budget *limits) {
    const budget share = budget_share(limits, SHARE_MARGIN_HUNT);
    if (search->sweep.instance->domain == DOMAIN_SET) {
        failure_hunt_offer(&search->hunt, &(double){part}, point[0] * value_of(width), &share);
    } else {
        if (value_of(width) < value_of(search->findings->upper))
            margin_check_upper(search->findings, search->sweep.instance, width, point);
        failure_hunt_offer(&search->hunt, point, value_of(width), &share);
    }
    confirm_failure(search);
}

static void keep_proof(json_t *proofs, int part, decimal width, json_t *proof) {
    while (json_array_size(proofs) <= (size_t)part)
        json_array_append_new(proofs, json_null());
    json_array_set_new(proofs, (size_t)part,
                       json_pack("{ss sO}", "width", width.digits, "proof", proof));
}

static bool prove_part(margin_search *search, int part, decimal width, double share,
                       const budget *limits) {
    fmpq_t exact;
    enclosure cost;
    stability status = {0};
    fmpq_init(exact);
    enclosure_init(&cost);
    expr_parse_decimal(exact, width.digits, NULL);
    drlqr_instance *swept = width_sweep_part(&search->sweep, part, exact);
    const budget attempt = budget_share(limits, share);
    json_t *proof = swept ? enclose_cost_with_proof(&cost, &status, swept, NULL, STABILITY_ALONE,
                                                    &attempt, DEFAULT_PRECISION)
                          : NULL;
    if (status.stable == VERDICT_PROVED)
        keep_proof(search->findings->proofs, part, width, proof);
    json_decref(proof);
    search->findings->cut_short |= status.stable == VERDICT_UNDECIDED && budget_spent(&attempt);
    if (status.stable == VERDICT_REFUTED && status.witness)
        take_refutation(search, part, width, status.witness, limits);
    free(status.witness);
    drlqr_instance_free(swept);
    enclosure_clear(&cost);
    fmpq_clear(exact);
    return status.stable == VERDICT_PROVED;
}

/* The next width to try, or 0 to stop. `missed` is the least at which a proof has failed. */
static double next_width(double proved, double missed, double upper, int attempt) {
    if (missed < upper && proved == 0)
        return ldexp(missed, -attempt);
    if (missed < upper)
        return missed > CLOSE * proved ? sqrt(proved * missed) : 0;
    if (isinf(upper))
        return proved < WIDEST_SOUGHT ? fmin(fmax(fmax(2, proved) * proved, 1), WIDEST_SOUGHT) : 0;
    for (int i = 0; i < COUNT_OF(APPROACH); i++)
        if (upper / APPROACH[i] > 1.0002 * proved)
            return upper / APPROACH[i];
    return 0;
}

static bool has_cheap_proofs(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_SET || dispatch_subdivides(instance);
}

/* The largest width found at which the part is proved stable; `proved` if none is larger. */
static decimal widen_part(margin_search *search, int part, decimal proved, double missed,
                          const budget *limits) {
    for (int attempt = isfinite(missed); attempt < MOST_PROOFS; attempt++) {
        const double upper = value_of(search->findings->upper);
        const double next = next_width(value_of(proved), missed, upper, attempt);
        const bool close = upper <= CLOSE * value_of(proved);
        if (next == 0 || (close && !has_cheap_proofs(search->sweep.instance)))
            break;
        if (budget_spent(limits)) {
            search->findings->cut_short = true;
            break;
        }
        const decimal width = decimal_of_double(next, DIGITS, ROUND_DOWN);
        const bool first = attempt == 0 && isfinite(upper);
        const double share = close   ? SHARE_MARGIN_CLOSE
                             : first ? SHARE_MARGIN_FIRST
                                     : SHARE_MARGIN_PROOF;
        budget_progress(limits, "Proving stability at other widths", -1);
        if (prove_part(search, part, width, share, limits))
            proved = width;
        else
            missed = value_of(width);
    }
    return proved;
}

/* The system that fails first sets the width for the others. Lowering it spoils no earlier proof.
 */
static decimal widen_set(margin_search *search, const budget *limits) {
    const int weakest = (int)search->hunt.point[0];
    const budget first = budget_share(limits, SHARE_WEAKEST_SYSTEM);
    const decimal nothing = {"0"};
    decimal proved = widen_part(search, weakest, nothing, INFINITY, &first);
    for (int part = 0; part < search->sweep.part_count && value_of(proved) > 0; part++) {
        budget_progress(limits, "Proving stability at other widths",
                        (double)part / search->sweep.part_count);
        if (part == weakest || prove_part(search, part, proved, SHARE_MARGIN_PROOF, limits))
            continue;
        const decimal narrower = widen_part(search, part, nothing, value_of(proved), limits);
        if (value_of(narrower) < value_of(proved))
            proved = narrower;
    }
    return proved;
}

static void search_both_ends(margin_search *search, const stability *known, const budget *limits) {
    const bool set = search->sweep.instance->domain == DOMAIN_SET;
    const decimal nothing = {"0"}, one = {"1"};
    const budget part = budget_share(limits, SHARE_MARGIN_HUNT);
    budget_progress(limits, "Seeking the narrowest width that fails", -1);
    if (known->stable == VERDICT_REFUTED && known->witness) {
        margin_check_upper(search->findings, search->sweep.instance, one, known->witness);
        failure_hunt_offer(&search->hunt, known->witness, 1, &part);
    }
    failure_hunt_run(&search->hunt, &part);
    confirm_failure(search);
    search->findings->lower =
        set ? widen_set(search, limits)
            : widen_part(search, 0, known->stable == VERDICT_PROVED ? one : nothing,
                         known->stable == VERDICT_UNDECIDED ? 1 : INFINITY, limits);
    if (value_of(search->findings->lower) == 0)
        json_array_clear(search->findings->proofs);
}

void bracket_margin(margin_findings *findings, const drlqr_instance *instance,
                    const stability *known, const budget *limits) {
    margin_search search = {.findings = findings};
    width_sweep_init(&search.sweep, instance);
    failure_hunt_init(&search.hunt, &search.sweep);
    const bool fails_at_centre =
        margin_check_upper(findings, instance, (decimal){"0"}, search.hunt.point);
    if (domain_dimension(instance) == 0 && known->stable == VERDICT_PROVED)
        findings->lower = findings->upper;
    if (domain_dimension(instance) > 0 && !fails_at_centre)
        search_both_ends(&search, known, limits);
    failure_hunt_clear(&search.hunt);
    width_sweep_clear(&search.sweep);
}
