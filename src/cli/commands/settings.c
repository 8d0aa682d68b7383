#include "cli/commands/settings.h"

#include "base/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Small inputs never touch the folder, so a wrong one would show only deep into a large run. */
static enum dc_status check_tmpdir(const char *folder, struct dc_error *error)
{
    struct stat facts;
    if (stat(folder, &facts) == 0) {
        if (!S_ISDIR(facts.st_mode))
            errno = ENOTDIR;
        else if (access(folder, W_OK | X_OK) == 0)
            return DC_OK;
    }
    return DC_FAIL(error, DC_ERROR_OUTPUT, "--tmpdir %s: %s. Name a folder that you can write to",
                   folder, strerror(errno));
}

enum dc_status settings_inputs(struct invocation *invocation, size_t first,
                               struct dc_inputs *inputs, struct dc_error *error)
{
    struct arguments *arguments = &invocation->arguments;
    arguments->input.threads = invocation->threads;
    arguments->input.tmpdir = arguments->values[OPTION_TMPDIR].text;
    *inputs = (struct dc_inputs){
        .arguments = arguments->operands.words + first,
        .count = arguments->operands.count - first,
        .options = &arguments->input,
        .may_fork = invocation->comm == NULL,
    };
    return arguments->input.tmpdir ? check_tmpdir(arguments->input.tmpdir, error) : DC_OK;
}

static enum dc_status read_kernel(enum dc_kernel_kind *kernel, struct dc_error *error)
{
    static const char *const names[] = {
        [DC_KERNEL_AUTO] = "",
        [DC_KERNEL_PLAIN] = "plain",
        [DC_KERNEL_AVX2] = "avx2",
        [DC_KERNEL_AVX512] = "avx512",
    };
    const char *name = getenv("DRIFTCOVER_KERNEL");
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        if (strcmp(name ? name : "", names[i]) == 0) {
            *kernel = (enum dc_kernel_kind)i;
            return DC_OK;
        }
    }
    return DC_FAIL(error, DC_ERROR_USAGE,
                   "DRIFTCOVER_KERNEL is '%.200s'. Set it to plain, avx2 or avx512, or unset it",
                   name);
}

enum dc_status settings_cover(const struct invocation *invocation, struct dc_cover_options *cover,
                              struct dc_error *error)
{
    const struct value *values = invocation->arguments.values;
    *cover = dc_cover_defaults();
    if (values[OPTION_MAX_EDGES].given)
        cover->max_edges = (size_t)values[OPTION_MAX_EDGES].whole;
    if (values[OPTION_METHOD].given)
        cover->method = (enum dc_method)values[OPTION_METHOD].whole;
    if (values[OPTION_EFFORT].given)
        cover->effort = (enum dc_effort)values[OPTION_EFFORT].whole;
    if (values[OPTION_GAIN].given)
        cover->gain = (enum dc_gain)values[OPTION_GAIN].whole;
    if (values[OPTION_COVERAGE].given)
        cover->coverage = values[OPTION_COVERAGE].number;
    if (values[OPTION_FALSE_RATE].given)
        cover->false_rate = values[OPTION_FALSE_RATE].number;
    if (values[OPTION_MIN_DRIFTERS].given)
        cover->min_drifters = (size_t)values[OPTION_MIN_DRIFTERS].whole;
    if (values[OPTION_SEED].given)
        cover->seed = values[OPTION_SEED].whole;
    cover->max_centers = (size_t)values[OPTION_MAX_CENTERS].whole;
    cover->min_span = values[OPTION_MIN_SPAN].number;
    cover->match_only = values[OPTION_MATCH_ONLY].given;
    cover->currents = values[OPTION_CURRENTS].given;
    cover->bound = values[OPTION_BOUND].given;
    cover->threads = invocation->threads;

    if (values[OPTION_FALSE_RATE].given && !values[OPTION_PATHWAYS].given && !cover->currents &&
        !values[OPTION_BY].given)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--false-rate is a share of the currents. Add --currents or --pathways N, "
                       "or leave it out");
    /* An earlier result in --centers may hand on the paper's method. */
    bool method_is_known = values[OPTION_METHOD].given || !values[OPTION_CENTERS].given;
    if (values[OPTION_GAIN].given && method_is_known && cover->method != DC_METHOD_PAPER)
        return DC_FAIL(error, DC_ERROR_USAGE,
                       "--gain belongs to the paper's method. Add --method paper, or leave it out");
    if (values[OPTION_EFFORT].given && cover->method == DC_METHOD_PAPER)
        dc_monitor_note(&invocation->console.monitor, DC_NOTE_WARNING,
                        "--effort has no effect with --method paper");
    return read_kernel(&cover->kernel, error);
}

struct dc_radius_request settings_radius(const struct invocation *invocation)
{
    const struct value *values = invocation->arguments.values;
    return (struct dc_radius_request){
        .has_radius = values[OPTION_RADIUS].given,
        .has_delta_simp = values[OPTION_DELTA_SIMP].given,
        .has_delta_free = values[OPTION_DELTA_FREE].given,
        .has_delta = values[OPTION_DELTA].given,
        .radius = values[OPTION_RADIUS].number,
        .delta_simp = values[OPTION_DELTA_SIMP].number,
        .delta_free = values[OPTION_DELTA_FREE].number,
        .delta = values[OPTION_DELTA].number,
    };
}
