/* Tracks as text: tables with a header, such as ERDDAP's CSV, and NOAA's buoydata. */
#ifndef DC_INGEST_TEXT_TEXT_H
#define DC_INGEST_TEXT_TEXT_H

#include "ingest/read/reader.h"

/* Tells the two apart by their content. Any other input is refused as not being tracks. */
DC_MUST_CHECK dc_reader_read dc_text_read;

#endif
