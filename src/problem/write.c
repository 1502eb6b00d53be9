/* An instance as YAML. */
#include "src/problem/write.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/law.h"
#include "src/problem/limits.h"

enum { LONGEST_TREE = 60 };

/* The length of a run of underscores that no parameter's name starts with. */
static int unused_prefix(const drlqr_instance *instance) {
    size_t longest = 0;
    for (int i = 0; i < instance->parameter_count; i++)
        longest = FLINT_MAX(longest, strspn(instance->parameters[i].name, "_"));
    return (int)longest + 1;
}

static expr_id define(abbreviation *brief, expr_id value, bool constant, int prefix) {
    text name = {0};
    for (int i = 0; i < prefix; i++)
        text_puts(&name, "_");
    text_printf(&name, "e%d", brief->definition_count + 1);
    brief->constant[brief->definition_count] = constant;
    brief->definitions[brief->definition_count++] = value;
    brief->names[brief->name_count] = text_take(&name);
    return expr_variable(brief->pool, brief->name_count++);
}

void abbreviation_init(abbreviation *brief, const drlqr_instance *instance, const expr_id *roots,
                       int root_count) {
    expr_program program;
    expr_program_init(&program, instance->pool, roots, root_count);
    const int count = program.node_count, prefix = unused_prefix(instance);
    *brief = (abbreviation){.pool = expr_pool_new(),
                            .roots = allocate(root_count, sizeof(expr_id)),
                            .names = allocate(instance->parameter_count + count, sizeof(char *)),
                            .definitions = allocate(count, sizeof(expr_id)),
                            .constant = allocate(count, sizeof(bool))};
    for (int i = 0; i < instance->parameter_count; i++)
        brief->names[brief->name_count++] = string_copy(instance->parameters[i].name);
    expr_id *images = allocate(count, sizeof *images);
    int *sizes = allocate(count, sizeof *sizes);
    for (int i = 0; i < count; i++) {
        const expr_node *node = &program.nodes[i];
        images[i] = expr_rebuild(brief->pool, node, images);
        sizes[i] = 1 + (node->left == EXPR_NONE ? 0 : sizes[node->left]) +
                   (node->right == EXPR_NONE ? 0 : sizes[node->right]);
        if (sizes[i] > LONGEST_TREE) {
            images[i] = define(brief, images[i], node->last_variable < 0, prefix);
            sizes[i] = 1;
        }
    }
    for (int i = 0; i < root_count; i++)
        brief->roots[i] = images[program.roots[i]];
    free(images);
    free(sizes);
    expr_program_clear(&program);
}

void abbreviation_clear(abbreviation *brief) {
    for (int i = 0; i < brief->name_count; i++)
        free(brief->names[i]);
    free(brief->names);
    free(brief->roots);
    free(brief->definitions);
    free(brief->constant);
    expr_pool_free(brief->pool);
}

void abbreviation_append(text *out, const abbreviation *brief, expr_id id) {
    expr_append_plain(out, brief->pool, id, (const char *const *)brief->names);
}

/* The document is laid out twice: first to gather its expressions, then to print them. */
typedef struct {
    text *out;
    expr_id *gathered;
    int count;
    const abbreviation *brief; /* NULL while gathering */
} writer;

static void put(writer *to, const char *before, expr_id value, const char *after) {
    if (to->brief) {
        text_puts(to->out, before);
        abbreviation_append(to->out, to->brief, to->brief->roots[to->count++]);
        text_puts(to->out, after);
        return;
    }
    if ((to->count & (to->count - 1)) == 0)
        to->gathered = reallocate(to->gathered, 2 * to->count + 1, sizeof value);
    to->gathered[to->count++] = value;
}

static void put_matrix(writer *to, const char *key, const expr_id *entries, int stride, int rows,
                       int columns) {
    text_printf(to->out, "%s: [", key);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            put(to,
                j   ? ", "
                : i ? ", ["
                    : "[",
                entries[i * stride + j], j + 1 < columns ? "" : "]");
    text_puts(to->out, "]\n");
}

/* In double quotes, with everything but printable ASCII escaped. */
static void put_quoted(text *out, const char *string) {
    text_puts(out, "\"");
    for (const unsigned char *at = (const unsigned char *)string; *at;) {
        int more = *at >= 0xF0 ? 3 : *at >= 0xE0 ? 2 : *at >= 0xC0;
        unsigned code = *at++ & (more ? 0x3FU >> more : 0xFFU);
        for (; more > 0 && (*at & 0xC0) == 0x80; more--)
            code = code << 6 | (*at++ & 0x3FU);
        if (more > 0 || code == 0 || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
            code = '?';
        const bool plain = code >= ' ' && code <= '~' && code != '"' && code != '\\';
        text_printf(out, plain ? "%c" : code > 0xFFFF ? "\\U%08X" : "\\u%04X", code);
    }
    text_puts(out, "\"");
}

static void put_definitions(writer *to, const char *key, bool constant) {
    const abbreviation *brief = to->brief;
    for (int i = 0; brief && i < brief->definition_count; i++) {
        if (brief->constant[i] != constant)
            continue;
        text_printf(to->out, "%s  %s: ", key,
                    brief->names[brief->name_count - brief->definition_count + i]);
        abbreviation_append(to->out, brief, brief->definitions[i]);
        text_puts(to->out, "\n");
        key = "";
    }
}

static void put_field(writer *to, const char *key, expr_id value) {
    if (!key)
        return;
    text_printf(to->out, ", %s: ", key);
    put(to, "", value, "");
}

static void put_parameter(writer *to, const parameter *source) {
    const law_definition *law = law_definition_of(source->law);
    text_printf(to->out, "  %s: {%s: ", source->name, law->name);
    put(to, "{lower: ", source->lower, "");
    put_field(to, law->centre_name, source->centre);
    put_field(to, law->spread_name, source->spread);
    put(to, ", upper: ", source->upper, "}}\n");
}

static void put_systems(writer *to, const drlqr_instance *instance) {
    const int nx = instance->nx, nu = instance->nu, size = instance_theta_size(instance);
    const bool set = instance->domain == DOMAIN_SET;
    expr_id *theta = allocate(size, sizeof *theta);
    text_puts(to->out, set ? "systems:\n" : "");
    for (int system = 0; system < instance->system_count; system++) {
        for (int k = 0; k < size; k++)
            theta[k] = instance_nominal_entry(instance, system * size + k);
        put_matrix(to, set ? "- A" : "A", theta, nx + nu, nx, nx);
        put_matrix(to, set ? "  B" : "B", theta + nx, nx + nu, nx, nu);
        if (set) {
            text_puts(to->out, "  weight: ");
            expr_append_number(to->out, instance->weights + system);
            text_puts(to->out, "\n");
        }
    }
    free(theta);
    if (domain_ball_norm(instance)) {
        put(to, "ball: {radius: ", instance->radius, "");
        text_printf(to->out, ", norm: %s}\n", domain_ball_norm(instance));
    }
}

static void put_instance(writer *to, const drlqr_instance *instance) {
    const int nx = instance->nx, nu = instance->nu, n = nx + nu;
    text_printf(to->out, "format: %d\nname: ", INSTANCE_FORMAT);
    put_quoted(to->out, instance->name);
    text_puts(to->out, instance->parameter_count > 0 ? "\nparameters:\n" : "\n");
    for (int i = 0; i < instance->parameter_count; i++)
        put_parameter(to, &instance->parameters[i]);
    put_definitions(to, "constants:\n", true);
    put_definitions(to, "definitions:\n", false);
    if (instance->time == TIME_DISCRETE) {
        text_puts(to->out, "time: discrete\n");
    } else {
        put(to, "time: continuous\ndt: ", instance->dt, "\n");
        text_printf(to->out, "discretization: %s\n", discretization_name(instance->time));
    }
    put_systems(to, instance);
    put_matrix(to, "Q", instance->cost, n, nx, nx);
    put_matrix(to, "R", instance->cost + nx * n + nx, n, nu, nu);
    put_matrix(to, "S", instance->cost + nx, n, nx, nu);
    put_matrix(to, "Sigma_w", instance->noise, nx, nx, nx);
    if (instance->gain)
        put_matrix(to, "K0", instance->gain, nx, nu, nx);
}

void instance_append_yaml(text *out, const drlqr_instance *instance) {
    text discarded = {0};
    writer first = {.out = &discarded};
    put_instance(&first, instance);
    abbreviation brief;
    abbreviation_init(&brief, instance, first.gathered, first.count);
    put_instance(&(writer){.out = out, .brief = &brief}, instance);
    abbreviation_clear(&brief);
    free(first.gathered);
    text_clear(&discarded);
}
