#include "jobs/curves/bands.h"

#include "base/memory.h"
#include "export/plot/plot.h"

static const char *const KINDS[] = {"true", "found", "equal slices"};

enum dc_status dc_labelling_plot(const struct dc_labelling *labelling,
                                 const struct dc_curves *curves, const char *const *names,
                                 const char *path, struct dc_staging *staging,
                                 struct dc_error *error)
{
    const struct dc_labels *truth = &labelling->truth;
    const uint32_t *labels[] = {truth->of_point, labelling->by_cover, labelling->by_slices};
    size_t count = curves->count * DC_COUNT(KINDS), made = 0;
    struct dc_band *rows = dc_alloc(count, sizeof *rows);
    char **titles = (char **)dc_alloc(count, sizeof *titles);
    for (; rows && titles && made < count; made++) {
        size_t curve = made / DC_COUNT(KINDS), kind = made % DC_COUNT(KINDS);
        titles[made] = dc_text_format("%s: %s", names[curve], KINDS[kind]);
        if (!titles[made])
            break;
        rows[made] = (struct dc_band){titles[made], labels[kind] + curves->first[curve],
                                      dc_curves_size(curves, curve)};
    }
    struct dc_bands bands = {rows, count, (const char *const *)truth->names, truth->name_count};
    enum dc_status status;
    if (made == count)
        status = dc_bands_write(&bands, path, staging, error);
    else
        status = DC_ERROR_MEMORY;
    while (made > 0)
        free(titles[--made]);
    free((void *)titles);
    free(rows);
    return status;
}
