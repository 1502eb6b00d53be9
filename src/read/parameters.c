/* Random parameters and their laws. */
#include <string.h>

#include "src/base/memory.h"
#include "src/problem/law.h"
#include "src/read/reader.h"

enum { LOWER = LAW_LOWER, UPPER = LAW_UPPER, CENTRE = LAW_CENTRE, SPREAD = LAW_SPREAD };
enum { RANGE = LAW_FIELD_COUNT, FIELD_COUNT, LONGEST_SPELLINGS = 128 };

static const char unbounded_laws[] = "lognormal|exponential|gamma|cauchy|laplace|student_t|weibull|"
                                     "rayleigh|logistic|pareto|poisson|chi2|half_normal|gumbel";

static const char *const field_words[] = {[LOWER] = "lower|low|min|lo",
                                          [UPPER] = "upper|high|max|hi",
                                          [CENTRE] = "mean|mu|loc|mode|peak",
                                          [SPREAD] = "std|sd|sigma|stddev|stdev|scale",
                                          [RANGE] = "range|bounds|interval|support|truncate"};

static const char *usage(law_kind law) {
    return law_definition_of(law)->usage;
}

static bool refuse_unbounded(reader *in, const item *at, const char *name) {
    return refuse(in, at,
                  "the law of %.60s is unbounded, and the bounds and proofs need a bounded set of "
                  "systems; truncate it, as in %s, or use log_uniform or triangular",
                  name, usage(LAW_TRUNCATED_NORMAL));
}

static bool refuse_form(reader *in, const item *at, const char *name, law_kind law) {
    return refuse(in, at, "write the law of %.60s as %s", name, usage(law));
}

/* Adds the fields of `source`, a mapping or a list in the law's own order. */
static bool gather_fields(const item **fields, reader *in, const item *source, const char *name,
                          law_kind law) {
    const item *found[FIELD_COUNT] = {0};
    if (source->kind == ITEM_MAPPING) {
        if (!read_fields(found, in, source, "a law", field_words, FIELD_COUNT))
            return false;
    } else {
        const item *list = read_list(in, source, "a law");
        if (!list)
            return false;
        const law_definition *form = law_definition_of(law);
        const int others = (form->centre_name != NULL) + (form->spread_name != NULL);
        if (list->count != others + 2 && !(form->truncates && list->count == others))
            return refuse_form(in, source, name, law);
        for (int i = 0; i < list->count; i++)
            found[form->order[i]] = list->children[i];
    }
    for (int i = 0; i < FIELD_COUNT; i++) {
        if (found[i] && fields[i])
            return refuse_form(in, found[i], name, law);
        fields[i] = found[i] ? found[i] : fields[i];
    }
    return true;
}

/* `place` is where the law's name stands among the children of `source`. */
static bool find_law(law_kind *law, int *place, reader *in, const item *source) {
    char spellings[LAW_COUNT][LONGEST_SPELLINGS];
    const char *words[LAW_COUNT];
    for (law_kind known = 0; known < LAW_COUNT; known++) {
        const law_definition *form = law_definition_of(known);
        snprintf(spellings[known], LONGEST_SPELLINGS, "%s|%s", form->name, form->synonyms);
        words[known] = spellings[known];
    }
    *place = 0;
    for (int i = source->count - 2; i >= 0; i -= 2)
        for (law_kind known = 0; known < LAW_COUNT; known++)
            *place = is_word(source->children[i]->string, words[known]) ? i : *place;
    int index = 0;
    const bool found = read_word(&index, in, source->children[*place], "law", words, LAW_COUNT);
    *law = (law_kind)index;
    return found;
}

/* Fields may also stand beside the law, as in {normal: [0, 1], range: [-3, 3]}. */
static bool read_law(law_kind *law, const item **fields, reader *in, const item *source,
                     const char *name) {
    if (source->kind != ITEM_MAPPING || source->count == 0)
        return refuse(in, source,
                      "give the law of %.60s, as in %s; a fixed value goes in constants", name,
                      usage(LAW_UNIFORM));
    if (has_field(source, unbounded_laws) && has_field(source, field_words[RANGE]))
        return refuse(in, source,
                      "only a normal law can be truncated; for %.60s, use truncated_normal, "
                      "log_uniform or triangular",
                      name);
    if (has_field(source, unbounded_laws))
        return refuse_unbounded(in, source, name);
    int place;
    if (!find_law(law, &place, in, source))
        return false;
    if (is_word(source->children[place]->string, "truncnorm|triang") &&
        source->children[place + 1]->kind != ITEM_MAPPING)
        add_note(in, "The law of %.60s is read in the order of %s, which is not SciPy's.", name,
                 usage(*law));
    item *beside = document_add(&in->document, ITEM_MAPPING, source->line, "", 0);
    for (int i = 0; i < source->count; i++)
        if (i / 2 != place / 2)
            item_append(beside, source->children[i]);
    return gather_fields(fields, in, source->children[place + 1], name, *law) &&
           gather_fields(fields, in, beside, name, *law) &&
           (!fields[RANGE] || gather_fields(fields, in, fields[RANGE], name, LAW_UNIFORM));
}

static bool is_infinite(const item *end) {
    return is_word(end->string + strspn(end->string, "+-."), "inf|infinity");
}

static bool read_numbers(parameter *fresh, reader *in, const item *source, const char *name) {
    const item *fields[FIELD_COUNT] = {0};
    if (!read_law(&fresh->law, fields, in, source, name))
        return false;
    const law_definition *form = law_definition_of(fresh->law);
    const bool centred = form->centre_name != NULL, spread = form->spread_name != NULL;
    if (!fields[LOWER] || !fields[UPPER])
        return form->truncates ? refuse_unbounded(in, source, name)
                               : refuse_form(in, source, name, fresh->law);
    if (is_infinite(fields[LOWER]) || is_infinite(fields[UPPER]))
        return refuse_unbounded(in, source, name);
    if (centred != (fields[CENTRE] != NULL) || spread != (fields[SPREAD] != NULL))
        return refuse_form(in, source, name, fresh->law);
    char what[96];
    snprintf(what, sizeof what, "the law of %.60s", name);
    const expr_id first = expr_count(in->pool);
    return read_expression(&fresh->lower, in, fields[LOWER], what, USES_CONSTANTS) &&
           read_expression(&fresh->upper, in, fields[UPPER], what, USES_CONSTANTS) &&
           (!centred ||
            read_expression(&fresh->centre, in, fields[CENTRE], what, USES_CONSTANTS)) &&
           (!spread || read_positive(&fresh->spread, in, fields[SPREAD], "a standard deviation")) &&
           check_defined(in, first);
}

static int compare(reader *in, expr_id left, expr_id right) {
    return constant_sign(in, expr_binary(in->pool, EXPR_SUB, left, right));
}

static bool check_law(reader *in, const item *source, const char *name, const parameter *fresh) {
    if (fresh->lower != fresh->upper && compare(in, fresh->lower, fresh->upper) >= 0)
        return refuse(in, source, "the lower end of %.60s must be below its upper end", name);
    const char *objection = law_objection(fresh, in->pool);
    return !objection || refuse(in, source, "%.60s %s", name, objection);
}

bool add_parameter(expr_id *variable, reader *in, const item *source, parameter fresh) {
    drlqr_instance *instance = in->instance;
    const int index = instance->parameter_count++;
    if (index % 256 == 0)
        instance->parameters = reallocate(instance->parameters, index + 256, sizeof fresh);
    instance->parameters[index] = fresh;
    *variable = expr_variable(in->pool, index);
    if (index == LIMIT_PARAMETERS)
        return refuse(in, source, "more parameters than the limit of %d", LIMIT_PARAMETERS);
    const position_law law = law_of(instance, index);
    return law_fits_doubles(&law) ||
           refuse(in, source, "the law of %.60s is past the limits of double precision",
                  fresh.name);
}

static bool read_parameter(reader *in, const item *name, const item *source) {
    parameter fresh = {.centre = EXPR_NONE, .spread = EXPR_NONE};
    if (!read_numbers(&fresh, in, source, name->string) ||
        !check_law(in, source, name->string, &fresh))
        return false;
    if (fresh.lower == fresh.upper) {
        add_note(in, "The parameter %.60s has equal ends, so it is a constant.", name->string);
        return bind_name(in, name, fresh.lower);
    }
    fresh.name = string_copy(name->string);
    expr_id variable;
    return add_parameter(&variable, in, source, fresh) && bind_name(in, name, variable);
}

bool read_parameters(reader *in) {
    const item *parameters = in->top[KEY_PARAMETERS];
    if (parameters && parameters->kind != ITEM_MAPPING)
        return refuse(in, parameters, "parameters must be a mapping, as in 'p: %s'",
                      usage(LAW_UNIFORM));
    for (int i = 0; parameters && i < parameters->count; i += 2)
        if (!read_parameter(in, parameters->children[i], parameters->children[i + 1]))
            return false;
    return true;
}
