#include "ingest/netcdf/quality.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define LIST_BYTES 2048

bool dc_quality_is_named(const char *name)
{
    for (enum dc_role role = DC_ROLE_POSITION_QC; role <= DC_ROLE_TIME_QC; role++)
        if (dc_name_priority(role, name) > 0)
            return true;
    return false;
}

bool dc_quality_is_ancillary(int group, const struct dc_variable *owner,
                             const struct dc_variable *variable)
{
    char list[LIST_BYTES], *rest = NULL;
    (void)dc_attribute_text(group, owner->id, "ancillary_variables", list, sizeof list);
    for (char *name = strtok_r(list, " ,", &rest); name; name = strtok_r(NULL, " ,", &rest))
        if (strcmp(name, variable->name) == 0)
            return true;
    return false;
}

/* Suspect counts as bad, as 3 does on the usual scale. */
static bool means_bad(char *meaning)
{
    static const char *const stems[] = {"bad",     "fail",    "suspect", "question", "doubt",
                                        "missing", "invalid", "erron",   "reject",   "wrong"};
    bool negated = false;
    char *rest = NULL;
    for (char *at = meaning; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    for (char *word = strtok_r(meaning, "_-", &rest); word; word = strtok_r(NULL, "_-", &rest)) {
        if (strcmp(word, negated ? "valid" : "correctable") == 0)
            return true;
        for (size_t i = 0; i < DC_COUNT(stems); i++)
            if (strncmp(word, stems[i], strlen(stems[i])) == 0)
                return !negated;
        negated = strcmp(word, "not") == 0 || strcmp(word, "no") == 0;
    }
    return false;
}

static uint32_t bits_of(double flag)
{
    return fabs(flag) <= UINT32_MAX ? (uint32_t)(int64_t)flag : 0;
}

static bool read_meanings(int group, int variable, struct dc_bad_flags *bad)
{
    double values[DC_MOST_FLAG_MEANINGS], masks[DC_MOST_FLAG_MEANINGS];
    size_t value_count =
        dc_attribute_numbers(group, variable, "flag_values", values, DC_COUNT(values));
    size_t mask_count = dc_attribute_numbers(group, variable, "flag_masks", masks, DC_COUNT(masks));
    size_t count = DC_MAX(value_count, mask_count), i = 0;
    char list[LIST_BYTES], *rest = NULL;
    (void)dc_attribute_text(group, variable, "flag_meanings", list, sizeof list);
    char *meaning = strtok_r(list, " ,\n", &rest);
    for (; meaning && i < count; meaning = strtok_r(NULL, " ,\n", &rest), i++) {
        if (!means_bad(meaning))
            continue;
        bad->masks[bad->count] = i < mask_count ? bits_of(masks[i]) : UINT32_MAX;
        bad->values[bad->count++] = bits_of(i < value_count ? values[i] : masks[i]);
    }
    return count > 0 && i == count && !meaning;
}

struct dc_bad_flags dc_quality_read(int group, const struct dc_variable *variable)
{
    struct dc_bad_flags bad = {0};
    if (read_meanings(group, variable->id, &bad))
        return bad;
    bad.count = 0;
    for (uint32_t flag = 0; flag <= 9 && dc_quality_is_named(variable->name); flag++) {
        bad.masks[bad.count] = UINT32_MAX;
        bad.values[bad.count] = flag;
        bad.count += dc_fix_quality(flag) != 0;
    }
    return bad;
}

bool dc_quality_is_bad(const struct dc_bad_flags *bad, double flag)
{
    for (size_t i = 0; i < bad->count && !isnan(flag); i++)
        if ((bits_of(flag) & bad->masks[i]) == bad->values[i])
            return true;
    return false;
}
