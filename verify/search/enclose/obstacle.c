#include "verify/search/enclose/obstacle.h"

#include "src/problem/domain.h"

static const struct {
    const char *cause, *remedy;
} WORDS[] = {
    [OBSTACLE_COARSE] = {"Theta varies in too many ways for anything but perturbation bounds, "
                         "which are too coarse here",
                         "More time would not help. Describe Theta by at most 24 parameters, or "
                         "see how much of it can be proved with certify --margin."},
    [OBSTACLE_TIME] = {"time ran out before a proof or an unstable system was found",
                       "A longer --time-limit lets the search go on, and a smaller --width makes "
                       "it easier."},
    [OBSTACLE_UNDEFINED] = {"an entry of A or B could not be proved defined and bounded",
                            "More time would not help. Look for a divisor that reaches 0, or a "
                            "root or logarithm of a number that does, and keep the parameters' "
                            "ranges clear of it."},
    [OBSTACLE_MARGINAL] = {"a closed loop is too near the edge of stability to tell on which side "
                           "it lies",
                           "More time would not help. Try a gain with more margin, such as design "
                           "finds, or a smaller --width."},
    [OBSTACLE_SIZE] = {"a proof would have to cut Theta into more parts than the search allows",
                       "More time would not help. See how much of Theta can be proved with "
                       "certify --margin."},
};

void say_obstacle(text *out, const drlqr_instance *instance, const stability *status) {
    text_puts(out, WORDS[status->obstacle].cause);
    if (!status->has_place)
        return;
    text_puts(out, ", near ");
    domain_append_point(out, instance, status->place);
}

void say_obstacle_and_remedy(text *out, const drlqr_instance *instance, const stability *status) {
    text_puts(out, "The reason is that ");
    say_obstacle(out, instance, status);
    text_printf(out, ". %s", WORDS[status->obstacle].remedy);
}
