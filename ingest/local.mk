noinst_LTLIBRARIES += libingest.la
libingest_la_SOURCES = \
	ingest/archive.h \
	ingest/input_options.h \
	ingest/names.c ingest/names.h \
	ingest/ragged_writer.h \
	ingest/reader.h \
	ingest/summary.h
libingest_la_LIBADD = $(NETCDF_LIBS)
