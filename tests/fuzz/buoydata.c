#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* After one good row, every input reaches the buoydata reader. */
    fuzz_text("12 3 8.250 1988 -1.2 274.7 25.2 -49.2 36.7 61.4 0.5E-04 0.8E-04 0.7E-02\n", data,
              size);
    return 0;
}
