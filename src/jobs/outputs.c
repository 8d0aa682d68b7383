#include "jobs/outputs.h"

#include "base/memory.h"
#include "export/plot/plot.h"
#include "export/read/result_reader.h"

/* A map that spans less latitude than this gets finer coastlines: coarse ones would look angular.
 */
static const double REGIONAL_DEG = 20;

static enum dc_status check_result(const struct dc_outputs *outputs, const char *centers,
                                   const struct dc_journey_rule *rule,
                                   const struct dc_archive *archive, struct dc_error *error)
{
    size_t count = dc_archive_input_count(archive);
    const char **paths =
        dc_alloc(count + rule->destinations.count + rule->origin.count + 2, sizeof *paths);
    DC_TRY(DC_ALLOCATED(paths));
    for (size_t input = 0; input < count; input++)
        paths[input] = dc_archive_input_path(archive, input);
    for (size_t i = 0; dc_journey_region(rule, i); i++)
        if (dc_journey_region(rule, i)->file)
            paths[count++] = dc_journey_region(rule, i)->file;
    if (outputs->basemap)
        paths[count++] = outputs->basemap;
    /* A result may be updated in place: its centers live on in the new one. */
    if (centers && !dc_is_result(centers))
        paths[count++] = centers;
    enum dc_status status = dc_result_check_inputs(outputs->result, paths, count, error);
    free(paths);
    DC_TRY(status);
    return dc_result_check(outputs->result, outputs->overwrite, error);
}

static enum dc_status check_table(const struct dc_outputs *outputs, struct dc_error *error)
{
    const char *path = outputs->result.path;
    if (outputs->basemap && dc_same_file(path, outputs->basemap))
        return DC_FAIL(error, DC_ERROR_OUTPUT, "%s is the basemap. Write the links somewhere else",
                       path);
    return dc_output_check(path, outputs->overwrite, error);
}

static enum dc_status check_plot(const struct dc_outputs *outputs, const char *centers,
                                 const struct dc_archive *archive, struct dc_error *error)
{
    DC_TRY(dc_archive_check_output(archive, outputs->plot, error));
    if ((outputs->basemap && dc_same_file(outputs->plot, outputs->basemap)) ||
        (centers && dc_same_file(outputs->plot, centers)))
        return DC_FAIL(error, DC_ERROR_OUTPUT,
                       "%s: the plot would replace one of the inputs. Choose another name",
                       outputs->plot);
    return dc_plot_check(outputs->plot, outputs->basemap, outputs->overwrite, error);
}

enum dc_status dc_outputs_check_files(const struct dc_outputs *outputs, const char *centers,
                                      const struct dc_journey_rule *rule,
                                      const struct dc_archive *archive, struct dc_error *error)
{
    DC_TRY(dc_archive_check_output(archive, outputs->result.path, error));
    DC_TRY(outputs->is_table ? check_table(outputs, error)
                             : check_result(outputs, centers, rule, archive, error));
    return outputs->plot ? check_plot(outputs, centers, archive, error) : DC_OK;
}

enum dc_status dc_outputs_find_coastlines(struct dc_bbox box, const struct dc_monitor *monitor,
                                          char **path, struct dc_error *error)
{
    DC_TRY(dc_coastlines_find(box.north_deg - box.south_deg < REGIONAL_DEG, path, error));
    if (*path)
        dc_monitor_note(monitor, DC_NOTE_INFO, "coastlines: Natural Earth, from %s", *path);
    else
        dc_monitor_note(
            monitor, DC_NOTE_INFO,
            "found no coastlines of QGIS, Cartopy or Magics; --basemap FILE gives some");
    return DC_OK;
}
