/* Keeps the projected tracks in temporary files, since reading them back is quicker than projecting
 * again. It only saves time: what does not fit, or cannot be written, is projected again. */
#ifndef DC_JOBS_CLUSTER_POINT_FILE_H
#define DC_JOBS_CLUSTER_POINT_FILE_H

#include "base/byte_buffer.h"

#include <stdint.h>

/* For one thread to add to. Start from {0}. */
struct dc_point_file {
    bool is_open, is_full;
    int descriptor;
    uint64_t written_bytes;
    struct dc_byte_buffer tail;
};

static inline uint64_t dc_point_file_size(const struct dc_point_file *file)
{
    return file->written_bytes + file->tail.size;
}

/* Once a write has failed, or it would have grown beyond `most_bytes`, it adds nothing more.
 * False: no memory. */
DC_MUST_CHECK bool dc_point_file_add(struct dc_point_file *file, const char *folder,
                                     uint64_t most_bytes, struct dc_byte_view bytes);

/* Reads what one call has added. False if that was not kept. Threads may call it at once. */
bool dc_point_file_read(const struct dc_point_file *file, uint64_t offset, void *bytes,
                        size_t size);

void dc_point_file_close(struct dc_point_file *file);

#endif
