#include "jobs/curves/write.h"

#include "export/csv.h"

#include <inttypes.h>
#include <stdlib.h>

/* Frees the text. */
static enum dc_status save(struct dc_text_buffer *csv, const char *path, struct dc_staging *staging,
                           struct dc_error *error)
{
    const char *temporary = NULL;
    enum dc_status status = dc_staging_add(staging, path, &temporary, error);
    if (status == DC_OK)
        status = dc_buffer_save(csv, temporary, path, error);
    free(csv->text);
    return status;
}

/* Numbers have 17 digits, so that what is read back keeps the promise exactly. */
enum dc_status dc_subtrajectories_write(const struct dc_clustering *clustering,
                                        const char *const *names, const char *path,
                                        struct dc_staging *staging, struct dc_error *error)
{
    struct dc_text_buffer csv = {0};
    dc_buffer_print(&csv, "center_id,curve,from_point,to_point\n");
    for (size_t i = 0; i < clustering->subtrajectory_count; i++) {
        const struct dc_subtrajectory *subtrajectory = &clustering->subtrajectories[i];
        dc_buffer_print(&csv, "%" PRIu32 ",", subtrajectory->center + 1);
        dc_csv_add_text(&csv, names[subtrajectory->curve], ',');
        dc_buffer_print(&csv, "%.17g,%.17g\n", subtrajectory->from, subtrajectory->to);
    }
    return save(&csv, path, staging, error);
}

enum dc_status dc_centers_write(const struct dc_curves *centers, const char *path,
                                struct dc_staging *staging, struct dc_error *error)
{
    struct dc_text_buffer csv = {0};
    dc_buffer_print(&csv, "center_id,vertex");
    for (size_t axis = 0; axis < centers->dim; axis++)
        dc_buffer_print(&csv, ",x%zu", axis + 1);
    for (size_t center = 0; center < centers->count; center++)
        for (size_t vertex = 0; vertex < dc_curves_size(centers, center); vertex++) {
            const double *point = dc_curves_vertex(centers, centers->first[center] + vertex);
            dc_buffer_print(&csv, "\n%zu,%zu", center + 1, vertex);
            for (size_t axis = 0; axis < centers->dim; axis++)
                dc_buffer_print(&csv, ",%.17g", point[axis]);
        }
    dc_buffer_print(&csv, "\n");
    return save(&csv, path, staging, error);
}
