noinst_LTLIBRARIES += libingest.la
libingest_la_SOURCES = \
	ingest/archive.c ingest/archive.h \
	ingest/archive_parts.h \
	ingest/archive_write.c \
	ingest/block.c ingest/block.h \
	ingest/children.c ingest/children.h \
	ingest/exchange.c \
	ingest/file_names.c ingest/file_names.h \
	ingest/findings.c ingest/findings.h \
	ingest/input_options.c ingest/input_options.h \
	ingest/inputs.c ingest/inputs.h \
	ingest/list_file.c ingest/list_file.h \
	ingest/load.c \
	ingest/measure.c ingest/measure.h \
	ingest/names.c ingest/names.h \
	ingest/ragged_writer.c ingest/ragged_writer.h \
	ingest/reader.h \
	ingest/readers.c ingest/readers.h \
	ingest/reading.c \
	ingest/run.c ingest/run.h \
	ingest/selection.c ingest/selection.h \
	ingest/sink.c ingest/sink.h \
	ingest/spool.c ingest/spool.h \
	ingest/summary.c ingest/summary.h \
	ingest/temp_file.c ingest/temp_file.h \
	ingest/text_table.c ingest/text_table.h \
	ingest/netcdf/catalog.c ingest/netcdf/catalog.h \
	ingest/netcdf/classic_header.c ingest/netcdf/classic_header.h \
	ingest/netcdf/clues.c ingest/netcdf/clues.h \
	ingest/netcdf/coding.c ingest/netcdf/coding.h \
	ingest/netcdf/dataset.c ingest/netcdf/dataset.h \
	ingest/netcdf/field.c ingest/netcdf/field.h \
	ingest/netcdf/grid.c ingest/netcdf/grid.h \
	ingest/netcdf/layout.c ingest/netcdf/layout.h \
	ingest/netcdf/link.c ingest/netcdf/link.h \
	ingest/netcdf/netcdf_reader.c ingest/netcdf/netcdf_reader.h \
	ingest/netcdf/scan.c ingest/netcdf/scan.h \
	ingest/netcdf/zarr.c ingest/netcdf/zarr.h
libingest_la_LIBADD = libtext.la $(NETCDF_LIBS)
