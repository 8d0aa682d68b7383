/* Tracks in NetCDF files and Zarr folders, in every layout. */
#ifndef DC_INGEST_NETCDF_NETCDF_READER_H
#define DC_INGEST_NETCDF_NETCDF_READER_H

#include "ingest/read/reader.h"

dc_reader_sniff dc_netcdf_sniff;

/* It can slice. Only one thread of a process may be in it. */
DC_MUST_CHECK dc_reader_read dc_netcdf_read;

#endif
