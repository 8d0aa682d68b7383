/* What the libFuzzer targets share. */
#ifndef DC_TESTS_FUZZ_FUZZ_H
#define DC_TESTS_FUZZ_FUZZ_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : ((void)fprintf(stderr, "not true: %s\n", #condition), abort()))

/* Reads `start` and then the data as one text input, with options that depend on `size`. */
void fuzz_text(const char *start, const uint8_t *data, size_t size);

#endif
