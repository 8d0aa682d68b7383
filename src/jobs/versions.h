/* About this process, for reports. */
#ifndef DC_JOBS_VERSIONS_H
#define DC_JOBS_VERSIONS_H

struct dc_library {
    const char *name;
    char version[64];
};

enum {
    DC_LIBRARY_COUNT = 3
};

/* NetCDF, PROJ and GDAL, as loaded. */
void dc_library_versions(struct dc_library libraries[DC_LIBRARY_COUNT]);

/* The most that was resident so far, in MiB. */
double dc_peak_memory_mb(void);

#endif
