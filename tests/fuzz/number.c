#include "base/decimal.h"
#include "base/memory.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    double value = 0;
    bool is_number = dc_number_parse((const char *)data, size, '.', &value);
    char *text = dc_alloc_zero(size + 1, 1);
    REQUIRE(text);
    memcpy(text, data, size);
    /* With these characters alone, strtod has the same grammar. */
    if (size > 0 && strspn(text, "0123456789+-.eE") == size) {
        char *end = NULL;
        double plain = strtod(text, &end);
        REQUIRE(is_number == (*end == '\0' && isfinite(plain)));
        REQUIRE(!is_number || value == plain);
    }
    free(text);
    return 0;
}
