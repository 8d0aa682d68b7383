#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Four huge pages of 2 MiB, so that most of the block lies on whole ones however it is aligned. */
#define LARGE_BYTES ((size_t)8 << 20)

/* The symbol is weak so that a test can link its own in its place. */
#ifdef __GNUC__
__attribute__((weak))
#endif
void *
dc_allocator_resize(void *block, size_t bytes)
{
    block = realloc(block, bytes);
#ifdef MADV_HUGEPAGE
    /* Large arrays are slow to touch for the first time, and to jump about in, with small pages. */
    if (block && bytes >= LARGE_BYTES) {
        size_t before = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        (void)madvise((char *)block - before, before + bytes, MADV_HUGEPAGE);
    }
#endif
    return block;
}

static void *resize(void *items, size_t count, size_t item_bytes)
{
    if (item_bytes != 0 && count > PTRDIFF_MAX / item_bytes)
        return NULL;
    return dc_allocator_resize(items, DC_MAX(count * item_bytes, 1));
}

void *dc_alloc(size_t count, size_t item_bytes)
{
    return resize(NULL, count, item_bytes);
}

void *dc_alloc_zero(size_t count, size_t item_bytes)
{
    void *items = dc_alloc(count, item_bytes);
    return items ? memset(items, 0, count * item_bytes) : NULL;
}

void *dc_alloc_copy(const void *items, size_t count, size_t item_bytes)
{
    void *copy = dc_alloc(count, item_bytes);
    return copy && count > 0 ? memcpy(copy, items, count * item_bytes) : copy;
}

char *dc_text_copy(const char *text)
{
    return dc_alloc_copy(text, strlen(text) + 1, 1);
}

char *dc_text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : dc_alloc((size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

void *dc_grow(void *items, size_t *capacity, size_t needed, size_t item_bytes)
{
    /* Growing by half keeps appending linear in time, and the 8 skips the smallest sizes. */
    size_t roomy = DC_MAX(needed, *capacity + *capacity / 2 + 8);
    void *grown = resize(items, roomy, item_bytes);
    if (!grown)
        return items;
    *capacity = roomy;
    return grown;
}
