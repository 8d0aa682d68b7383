#include "tests/cli/netcdf_file.h"

#include "tests/support/runner.h"

#include <stdio.h>
#include <stdlib.h>

#define ASSERT_NETCDF(call) ck_assert_int_eq((call), NC_NOERR)

enum {
    MOST_VALUES = 64
};

struct words {
    char text[1024];
    const char *of[MOST_VALUES];
    size_t count;
};

static void split_words(const char *text, const char *separators, struct words *words)
{
    ck_assert_uint_lt(strlen(text), sizeof words->text);
    memcpy(words->text, text, strlen(text) + 1);
    words->count = 0;
    for (char *word = strtok(words->text, separators); word; word = strtok(NULL, separators)) {
        ck_assert_uint_lt(words->count, MOST_VALUES);
        words->of[words->count++] = word;
    }
}

static void put_attributes(int file, int variable, const char *attributes)
{
    struct words lines;
    split_words(attributes, "\n", &lines);
    for (size_t i = 0; i < lines.count; i++) {
        char name[NC_MAX_NAME];
        const char *mark = lines.of[i] + strcspn(lines.of[i], "=:");
        (void)snprintf(name, sizeof name, "%.*s", (int)(mark - lines.of[i]), lines.of[i]);
        long number = strtol(mark + 1, NULL, 10);
        if (*mark == ':')
            ASSERT_NETCDF(nc_put_att_long(file, variable, name, NC_INT, 1, &number));
        else
            ASSERT_NETCDF(nc_put_att_text(file, variable, name, strlen(mark + 1), mark + 1));
    }
}

static void define_variable(int file, const struct variable_text *variable)
{
    struct words values;
    int dimension;
    int id;
    split_words(variable->values, " ", &values);
    if (nc_inq_dimid(file, variable->dimension, &dimension) != NC_NOERR)
        ASSERT_NETCDF(nc_def_dim(file, variable->dimension, values.count, &dimension));
    ASSERT_NETCDF(nc_def_var(file, variable->name, variable->type, 1, &dimension, &id));
    put_attributes(file, id, variable->attributes);
}

static void put_values(int file, int id, const struct variable_text *variable)
{
    struct words values;
    double numbers[MOST_VALUES] = {0};
    split_words(variable->values, " ", &values);
    for (size_t i = 0; i < values.count; i++)
        numbers[i] = strtod(values.of[i], NULL);
    ASSERT_NETCDF(variable->type == NC_STRING ? nc_put_var_string(file, id, values.of)
                                              : nc_put_var_double(file, id, numbers));
}

void write_netcdf(const char *path, int mode, const char *attributes,
                  const struct variable_text *variables)
{
    int file;
    ck_assert_int_eq(setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0), 0);
    ASSERT_NETCDF(nc_create(path, mode, &file));
    put_attributes(file, NC_GLOBAL, attributes);
    for (int id = 0; variables[id].name; id++)
        define_variable(file, &variables[id]);
    ASSERT_NETCDF(nc_enddef(file));
    for (int id = 0; variables[id].name; id++)
        put_values(file, id, &variables[id]);
    ASSERT_NETCDF(nc_close(file));
}
