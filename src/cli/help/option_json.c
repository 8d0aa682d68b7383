/* `COMMAND --help --json`, from which the Python package and the QGIS plugin take their options. */
#include "cli/help/help.h"
#include "cli/print/json.h"

static const char *kind_name(enum value_kind kind)
{
    switch (kind) {
    case VALUE_NONE:
        return "flag";
    case VALUE_FILE:
        return "file";
    case VALUE_FOLDER:
        return "folder";
    case VALUE_COUNT:
        return "count";
    case VALUE_AMOUNT:
    case VALUE_DISTANCE:
    case VALUE_DISTANCE_OR_ZERO:
    case VALUE_SHARE:
        return "number";
    default:
        return "text";
    }
}

void print_options_json(const struct command *command)
{
    struct json json = {.file = stdout};
    json_open(&json, NULL, '[');
    for (struct option_cursor cursor = {.commands = command->id}; option_next(&cursor);) {
        char text[OPTION_TEXT_BYTES];
        const char *value = option_value_name(&cursor.option, command->id, text);
        json_open(&json, NULL, '{');
        json_text(&json, "name", cursor.option.name);
        json_text(&json, "kind", kind_name(cursor.option.kind));
        json_text(&json, "value", value ? value : "");
        json_text(&json, "heading", cursor.heading);
        json_text(&json, "help", cursor.option.help);
        json_close(&json, '}');
    }
    json_close(&json, ']');
}
