#include "ingest/formats/netcdf/reader.h"
#include "tests/fuzz/fuzz.h"

#include <stdbool.h>
#include <string.h>

static bool passes(const uint8_t *data, size_t size, uint64_t declared)
{
    struct dc_error error;
    FILE *file = fmemopen((void *)data, size, "r");
    REQUIRE(file != NULL);
    enum dc_status status = dc_classic_check(file, declared, "f.nc", &error);
    REQUIRE(fclose(file) == 0);
    REQUIRE(status == DC_OK ||
            (status == DC_ERROR_INPUT && strncmp(error.message, "f.nc", 4) == 0));
    return status == DC_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* A file that holds all that it declares still does with more after it. */
    if (size >= 4 && passes(data, size, size))
        REQUIRE(passes(data, size, size + 4096));
    return 0;
}
