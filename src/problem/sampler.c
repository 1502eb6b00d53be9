/* Drawing points of Theta and evaluating their systems, in doubles. */
#include "src/base/memory.h"
#include "src/problem/discretize.h"
#include "src/problem/domains/domains.h"

domain_sampler *domain_sampler_new(const drlqr_instance *instance) {
    domain_sampler *sampler = allocate(1, sizeof *sampler);
    sampler->instance = instance;
    if (instance->time != TIME_DISCRETE)
        sampler->dt = expr_double(instance->pool, instance->dt, NULL);
    sampler->laws = allocate(instance->parameter_count, sizeof *sampler->laws);
    for (int i = 0; i < instance->parameter_count; i++)
        sampler->laws[i] = law_of(instance, i);
    if (domain_definition_of(instance)->tabulate)
        sampler->table = domain_definition_of(instance)->tabulate(instance);
    return sampler;
}

void domain_sampler_free(domain_sampler *sampler) {
    if (!sampler)
        return;
    free(sampler->laws);
    free(sampler->table);
    free(sampler);
}

void domain_draw(double *point, const domain_sampler *sampler, random_stream *stream) {
    domain_definition_of(sampler->instance)->draw(point, sampler, stream);
}

double domain_quantile(const domain_sampler *sampler, int index, double probability) {
    return law_quantile(&sampler->laws[index], probability);
}

double domain_density(const domain_sampler *sampler, int index, double position) {
    return law_density(&sampler->laws[index], position);
}

bool domain_system(double *theta, const domain_sampler *sampler, const double *point) {
    return domain_definition_of(sampler->instance)->system(theta, sampler, point) &&
           discretize(theta, sampler->instance, sampler->dt);
}
