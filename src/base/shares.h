/* How a time limit is divided. Each stage may use its share of the time that is left when it starts
 * (see budget_share), so what it leaves goes to those after it. No proof depends on these. */
#ifndef DRLQR_BASE_SHARES_H
#define DRLQR_BASE_SHARES_H

/* Finding a start, before any command's own work. */
static const double SHARE_START = 0.3;
static const double SHARE_START_PROOF = 0.3; /* the proof of one candidate */

/* `audit`, `tables` and `sweep`. */
static const double SHARE_AUDIT_BASIC = 0.2; /* the next three, when prescriptions follow */
static const double SHARE_AUDIT_START = 0.25;
static const double SHARE_AUDIT_THEOREM = 0.85;
static const double SHARE_AUDIT_CHECKS = 0.7;
static const double SHARE_AUDIT_PLAIN = 0.4;   /* plain prescriptions, before preconditioned ones */
static const double SHARE_QUANTITIES = 0.95;   /* of the theorem, for its enclosures */
static const double SHARE_THRESHOLD_TRY = 0.1; /* one width */

/* The empirical checks. */
static const double SHARE_PROBING = 0.7;
static const double SHARE_SUBLEVEL_CENTRE = 0.3;
static const double SHARE_CONFIRMATION = 0.25; /* one attempt */
static const double SHARE_STUDY_TUNING = 0.5;

/* `prescribe`, when more work follows. */
static const double SHARE_PRESCRIBE_THEOREM = 0.2;
static const double SHARE_SETTLING = 0.2; /* the default epsilon */
static const double SHARE_CROSS_CHECK = 0.02;
static const double SHARE_REFERENCE = 0.8; /* the global search for the validated method */
static const double SHARE_CERTIFIED = 0.6;
static const double SHARE_CERTIFIED_COST = 0.5;
static const double SHARE_CERTIFIED_STAGES = 0.7;
static const double SHARE_CERTIFIED_CHAIN = 0.9;
static const double SHARE_CERTIFIED_OFFER = 0.8;

/* `certify` and `design`. What was asked for by name has most of the time. */
static const double SHARE_CERTIFY_UNASKED = 0.3; /* scales the other stages, with --margin */
static const double SHARE_COST = 0.4;
static const double SHARE_COST_BEFORE_MARGIN = 0.2;
static const double SHARE_REGION = 0.7;
static const double SHARE_REGION_BEFORE_GLOBAL = 0.3;
static const double SHARE_MARGIN_BEFORE_GLOBAL = 0.4;
static const double SHARE_DESIGN_UNASKED = 0.45; /* as for `certify` */
static const double SHARE_DESIGN_SEARCH = 0.85;
static const double SHARE_DESIGN_BRANCHING = 0.3; /* without --global */
static const double SHARE_DESIGN_GLOBAL = 0.7;
static const double SHARE_DESIGN_COST = 0.7;

/* `recheck`, for a certificate of version 1. */
static const double SHARE_MISSING_WITNESS = 0.3; /* each search */

/* Enclosures over Theta. */
static const double SHARE_FIRST_COST = 0.6;
static const double SHARE_DOMAIN = 0.6; /* what does not depend on the gain */
static const double SHARE_BEST_GAIN = 0.4;
static const double SHARE_SUBDIVISION = 0.9;  /* before its fallbacks */
static const double SHARE_PERTURBATION = 0.4; /* before sparse series */
static const double SHARE_SERIES_NORMS = 0.3;
static const double SHARE_SERIES_MEANS = 0.8; /* before the supremum */
static const double SHARE_CELL_NORMS = 0.4;
static const double SHARE_CELL_OPTIMA = 0.7;
static const double SHARE_OPTIMA_BELOW = 0.3; /* with states that cost nothing */
static const double SHARE_OPTIMA_ABOVE = 0.5; /* likewise */

/* The search for a gain. */
static const double SHARE_EXPLORING = 0.3;
static const double SHARE_DESCENT = 0.5;
static const double SHARE_INNER_PROOF = 0.75;
static const double SHARE_EDGE_PROOF =
    0.4; /* a gain that needs guards is likelier to need another */

/* The global bracket. */
static const double SHARE_INCUMBENT = 0.6;
static const double SHARE_USUAL_STARTS = 0.6; /* of that, if there can be branching */
static const double SHARE_ONLY_STARTS = 0.9;  /* and if not */
static const double SHARE_START_REGION = 0.7;
static const double SHARE_SHARPENING = 0.3;

/* The margin. */
static const double SHARE_MARGIN_HUNT = 0.3;
static const double SHARE_MARGIN_FIRST = 0.65; /* if it fails, narrower proofs need less */
static const double SHARE_MARGIN_PROOF = 0.35;
static const double SHARE_MARGIN_CLOSE = 0.08;  /* a proof, once the ends are close */
static const double SHARE_WEAKEST_SYSTEM = 0.3; /* of a set */

#endif
