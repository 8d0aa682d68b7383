/* All the inputs of a run, read once into a spool, from which each drifter can be loaded at will.
 *
 *     open -> read -> [exchange between ranks] -> seal -> load, load, ... -> close
 *
 * Functions that take a const archive are thread-safe. After a failure, only close it. */
#ifndef DC_INGEST_ARCHIVE_H
#define DC_INGEST_ARCHIVE_H

#include "base/byte_buffer.h"
#include "base/parallel.h"
#include "geo/drifter.h"
#include "ingest/options/input_options.h"
#include "ingest/tracks/summary.h"

struct dc_archive;

/* Finds the files behind the arguments (files, folders, @LIST, "-"), and reads none of them.
 * `options` and `monitor` are borrowed until the archive is closed. On failure `*archive` is NULL.
 */
DC_MUST_CHECK enum dc_status dc_archive_open(const char *const *arguments, size_t argument_count,
                                             const struct dc_input_options *options,
                                             const struct dc_monitor *monitor,
                                             struct dc_archive **archive, struct dc_error *error);

/* Accepts NULL. */
void dc_archive_close(struct dc_archive *archive);

/* The inputs are sorted by path, and each file occurs once. */
size_t dc_archive_input_count(const struct dc_archive *archive);
const char *dc_archive_input_path(const struct dc_archive *archive, size_t input);

/* DC_ERROR_OUTPUT if `path` is, by any name, one of the inputs, of the lists that name them, or of
 * the regions' files. */
DC_MUST_CHECK enum dc_status dc_archive_check_output(const struct dc_archive *archive,
                                                     const char *path, struct dc_error *error);

/* Which part of the reading this process does: {0, 1} for all of it. */
struct dc_share {
    size_t index;
    size_t count;
    /* Allows up to options->threads child processes, since NetCDF reads on one thread. Leave it
     * false under MPI and in a program that you do not control. */
    bool may_fork;
};

/* Call it once. Shares are whole files, or slices of large NetCDF files; pipes go to share 0. */
DC_MUST_CHECK enum dc_status dc_archive_read(struct dc_archive *archive, struct dc_share share,
                                             struct dc_error *error);

/* Numbers the drifters in the order of their ids: whole numbers by value, then other text by its
 * bytes. Drifters with no fix left in this archive get no number. */
DC_MUST_CHECK enum dc_status dc_archive_seal(struct dc_archive *archive, struct dc_error *error);

/* Compares two ids in that order, with a result like that of strcmp. */
int dc_id_compare(const char *a, const char *b);

/* Before sealing these list the drifters of this share, in no useful order. */
size_t dc_archive_drifter_count(const struct dc_archive *archive);
const char *dc_archive_drifter_id(const struct dc_archive *archive, size_t drifter);
/* After sealing, looks up the number of a drifter. */
bool dc_archive_find(const struct dc_archive *archive, const char *id, size_t *drifter);

/* After sealing, takes over an array with the fixes of each drifter's journey, which may be none.
 * Every later load gives only those. */
void dc_archive_keep_journeys(struct dc_archive *archive, struct dc_track *journeys);

/* Holds one loaded drifter. Start from all zeros, use one a thread, and reuse it. */
struct dc_drifter_buffer {
    struct dc_drifter drifter; /* valid until the next load; its id, until the archive closes */
    const uint8_t *flags;      /* of each fix, as in geo/drifter.h */
    struct dc_load_space *space;
};

void dc_drifter_buffer_free(struct dc_drifter_buffer *buffer);

/* Sorts, cleans, filters and splits a drifter of a sealed archive, which may leave it with no fix.
 * Adds the drifter to `summary`, unless that is NULL to save time. */
DC_MUST_CHECK enum dc_status dc_archive_load(const struct dc_archive *archive, size_t drifter,
                                             struct dc_drifter_buffer *buffer,
                                             struct dc_summary *summary, struct dc_error *error);

/* Call it once, on the merged summary of one load of every drifter. It adds the rows that were
 * dropped while reading, warns of long steps and the like, and fails if no fix is left. */
DC_MUST_CHECK enum dc_status dc_archive_conclude(const struct dc_archive *archive,
                                                 struct dc_summary *summary,
                                                 struct dc_error *error);

/* Fails if no two fixes of a concluded summary make a track. */
DC_MUST_CHECK enum dc_status dc_archive_need_tracks(const struct dc_archive *archive,
                                                    const struct dc_summary *summary,
                                                    struct dc_error *error);

/* Loads every drifter of a sealed archive, in parallel, for the summary alone. */
DC_MUST_CHECK enum dc_status dc_archive_survey(const struct dc_archive *archive,
                                               struct dc_loop loop, struct dc_summary *summary,
                                               struct dc_error *error);

/* Surveys and concludes: what `info` reports. */
DC_MUST_CHECK enum dc_status dc_archive_summarize(const struct dc_archive *archive,
                                                  struct dc_summary *summary,
                                                  struct dc_error *error);

/* After sealing, tells why an input that may hold tracks was left out. NULL if it was not. */
const char *dc_archive_input_fault(const struct dc_archive *archive, size_t input);

/* The variables of --carry, which are the first of a drifter's values. The units are known after
 * sealing, and are "" if no input gives any. */
size_t dc_archive_carried_count(const struct dc_archive *archive);
const char *dc_archive_carried_name(const struct dc_archive *archive, size_t variable);
const char *dc_archive_carried_units(const struct dc_archive *archive, size_t variable);

/* After sealing, tells which columns of the first input were read, and how. */
void dc_archive_columns(const struct dc_archive *archive, struct dc_column_report *report);

/* After sealing, these list the citations in the inputs, sorted and each once. */
size_t dc_archive_citation_count(const struct dc_archive *archive);
const char *dc_archive_citation(const struct dc_archive *archive, size_t index);

/* The next three move data between ranks, after reading and before sealing. Every rank must have
 * opened the same inputs. Packing appends to the buffer.
 *
 * This one moves a drifter's fixes from the archive to the buffer. The drifters keep their numbers
 * until sealing. */
DC_MUST_CHECK enum dc_status dc_archive_pack_drifter(struct dc_archive *archive, size_t drifter,
                                                     struct dc_byte_buffer *packed,
                                                     struct dc_error *error);

/* Copies what this share found out about its files: rows dropped, bad files, citations. Pack
 * before unpacking any, and give it to every other rank, so that all of them seal alike. */
DC_MUST_CHECK enum dc_status dc_archive_pack_notes(const struct dc_archive *archive,
                                                   struct dc_byte_buffer *packed);

/* Takes in any number of whole packed drifters and notes, in any order. New drifters are
 * numbered after the present ones. */
DC_MUST_CHECK enum dc_status dc_archive_unpack(struct dc_archive *archive, const void *bytes,
                                               size_t size, struct dc_error *error);

/* The `ingest` command: writes a sealed archive's selected fixes to `path` as one CF contiguous
 * ragged file, and fills the concluded `summary`. `path` is a staging name: see
 * base/atomic_files.h. Messages use `name`. */
DC_MUST_CHECK enum dc_status dc_archive_write(const struct dc_archive *archive, const char *path,
                                              const char *name, const char *history,
                                              struct dc_summary *summary, struct dc_error *error);

#endif
