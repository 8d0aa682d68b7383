/* The flags of a row: its quality, the drogue's status, and whether a track starts there. */
#include "ingest/columns/roles.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

#define LIST_BYTES 2048

/* "Suspect" counts as bad, as 3 does on the usual scale. */
static bool means_bad(char *meaning)
{
    static const char *const stems[] = {"bad",    "fail",    "suspect", "question",
                                        "doubt",  "missing", "invalid", "erron",
                                        "reject", "wrong",   "spike",   "outlier"};
    bool negated = false;
    char *rest = NULL;
    for (char *at = meaning; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    for (char *word = strtok_r(meaning, "_- ", &rest); word; word = strtok_r(NULL, "_- ", &rest)) {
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

static void add_bad_value(struct dc_flag_rule *rule, double value, uint32_t mask)
{
    rule->masks[rule->count] = mask;
    rule->values[rule->count++] = bits_of(value);
}

static size_t read_list(const struct dc_table *table, size_t owner, const char *name,
                        double numbers[DC_MOST_FLAG_MEANINGS])
{
    char list[LIST_BYTES], *rest = NULL;
    size_t count = 0;
    (void)dc_table_attribute(table, owner, name, list, sizeof list);
    for (char *item = strtok_r(list, " ,[]", &rest); item; item = strtok_r(NULL, " ,[]", &rest))
        if (count == DC_MOST_FLAG_MEANINGS ||
            !dc_number_parse(item, strlen(item), '.', &numbers[count++]))
            return 0;
    return count;
}

/* Makes a rule of the flag meanings in section 3.5 of the CF conventions. False if the column has
 * none that are complete. */
static bool read_meanings(const struct dc_table *table, size_t owner, struct dc_flag_rule *rule)
{
    double values[DC_MOST_FLAG_MEANINGS], masks[DC_MOST_FLAG_MEANINGS];
    size_t value_count = read_list(table, owner, "flag_values", values),
           mask_count = read_list(table, owner, "flag_masks", masks);
    size_t count = DC_MAX(value_count, mask_count), i = 0;
    char list[LIST_BYTES], *rest = NULL;
    (void)dc_table_attribute(table, owner, "flag_meanings", list, sizeof list);
    char *meaning = strtok_r(list, " ,\n", &rest);
    for (; meaning && i < count; meaning = strtok_r(NULL, " ,\n", &rest), i++)
        if (means_bad(meaning))
            add_bad_value(rule, i < value_count ? values[i] : masks[i],
                          i < mask_count ? bits_of(masks[i]) : UINT32_MAX);
    bool complete = count > 0 && i == count && !meaning;
    rule->count = complete ? rule->count : 0;
    return complete;
}

static bool is_listed(const char *list, const char *name)
{
    for (const char *at = list; *(at += strspn(at, " ,")); at += strcspn(at, " ,"))
        if (strcspn(at, " ,") == strlen(name) && strncmp(at, name, strlen(name)) == 0)
            return true;
    return false;
}

static void add_rule(struct dc_roles *roles, size_t index, enum dc_flag_kind kind)
{
    struct dc_flag_rule *rule = &roles->flags[roles->flag_count];
    *rule = (struct dc_flag_rule){.column = &roles->table->columns[index]};
    if (kind == DC_FLAG_ARGOS_CLASS) {
        rule->words = "|z|";
    } else if (kind == DC_FLAG_GOOD || kind == DC_FLAG_BAD) {
        rule->words = kind == DC_FLAG_GOOD ? "|false|f|no|" : "|true|t|yes|";
        add_bad_value(rule, kind == DC_FLAG_BAD, UINT32_MAX);
    } else if (!read_meanings(roles->table, index, rule) && kind == DC_FLAG_QC) {
        /* On the scale of Argo and Copernicus these mean probably bad, bad, and missing. */
        add_bad_value(rule, 3, UINT32_MAX);
        add_bad_value(rule, 4, UINT32_MAX);
        add_bad_value(rule, 9, UINT32_MAX);
    }
    roles->flag_count += rule->count > 0 || rule->column->is_text;
}

void dc_flags_choose(struct dc_roles *roles)
{
    struct dc_table *table = roles->table;
    char ancillary[DC_ROLE_LAT + 1][LIST_BYTES] = {""}, version[DC_ATTRIBUTE_BYTES];
    const char *subjects[DC_ROLE_LAT + 1] = {NULL};
    for (enum dc_role role = DC_ROLE_TIME; role <= DC_ROLE_LAT; role++)
        if (dc_roles_have(roles, role)) {
            subjects[role - DC_ROLE_TIME] = roles->of[role].column->name;
            (void)dc_table_attribute(table, (size_t)(roles->of[role].column - table->columns),
                                     "ancillary_variables", ancillary[role], LIST_BYTES);
        }
    for (size_t i = 0; i < table->count && roles->flag_count < DC_MOST_FLAG_COLUMNS; i++) {
        struct dc_column *column = &table->columns[i];
        if (column->reach == DC_NO_ROWS || dc_roles_use(roles, column))
            continue;
        enum dc_flag_kind kind = dc_name_flag_kind(column->name, subjects);
        for (enum dc_role role = DC_ROLE_TIME; role <= DC_ROLE_LAT && kind == DC_NO_FLAG; role++)
            kind = is_listed(ancillary[role], column->name) ? DC_FLAG_BY_MEANING : kind;
        if (kind != DC_NO_FLAG)
            add_rule(roles, i, kind);
        if (strcmp(column->name, DC_RAGGED_STARTS_NAME) == 0 &&
            dc_table_attribute(table, DC_OF_TABLE, DC_RAGGED_VERSION_NAME, version, sizeof version))
            roles->of[DC_ROLE_TRACK_START].column = column;
    }
}

static bool is_bad(struct dc_roles *roles, const struct dc_flag_rule *rule)
{
    double flag = 0;
    if (!dc_roles_number(roles, rule->column, &flag)) {
        struct dc_cell cell = dc_roles_cell(roles, rule->column);
        return rule->words ? dc_cell_among(cell, rule->words)
                           : !dc_cell_is_missing(cell) && means_bad(DC_CELL_SHOWN(cell));
    }
    for (size_t i = 0; i < rule->count; i++)
        if ((bits_of(flag) & rule->masks[i]) == rule->values[i])
            return true;
    return false;
}

/* Sets the flags for a column that holds 0 or 1. */
static void read_switch(struct dc_roles *roles, enum dc_role role, size_t first, size_t count,
                        struct dc_fix *fixes)
{
    const uint32_t if_zero = role == DC_ROLE_TRACK_START ? DC_FIX_JOINED : DC_FIX_DROGUE_OFF;
    const uint32_t if_one = role == DC_ROLE_TRACK_START ? DC_FIX_SPLIT : DC_FIX_DROGUE_ON;
    const struct dc_column *column = roles->of[role].column;
    for (size_t i = 0; column && i < count; i++) {
        double value = NAN;
        roles->row = first + i;
        if (column->numbers)
            value = column->numbers[dc_place_of(roles, column, first + i)];
        else
            (void)dc_roles_quantity(roles, column, &value);
        fixes[i].flags |= value == 0 ? if_zero : value == 1 ? if_one : 0;
    }
}

void dc_flags_read(struct dc_roles *roles, size_t first, size_t count, struct dc_fix *fixes)
{
    read_switch(roles, DC_ROLE_DROGUE_STATUS, first, count, fixes);
    read_switch(roles, DC_ROLE_TRACK_START, first, count, fixes);
    for (size_t rule = 0; rule < roles->flag_count; rule++)
        for (size_t i = 0; i < count; i++) {
            roles->row = first + i;
            fixes[i].flags |= is_bad(roles, &roles->flags[rule]) ? DC_FIX_BAD : 0;
        }
}
