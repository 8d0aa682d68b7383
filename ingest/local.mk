libprogram_a_SOURCES += \
	ingest/archive.c ingest/archive.h \
	ingest/archive_parts.h \
	ingest/archive_write.c \
	ingest/load.c \
	ingest/read.c \
	ingest/read_input.c \
	ingest/rows.c ingest/rows.h \
	ingest/serialize.c \
	ingest/columns/arrays.c \
	ingest/columns/evidence.c \
	ingest/columns/file_notes.c ingest/columns/file_notes.h \
	ingest/columns/fixes.c ingest/columns/fixes.h \
	ingest/columns/flags.c \
	ingest/columns/grouping.c \
	ingest/columns/id_check.c ingest/columns/id_check.h \
	ingest/columns/id_sample.c \
	ingest/columns/ids.c \
	ingest/columns/names.c ingest/columns/names.h \
	ingest/columns/positions.c \
	ingest/columns/report.c \
	ingest/columns/roles.c ingest/columns/roles.h \
	ingest/columns/sink.c ingest/columns/sink.h \
	ingest/columns/text_lines.c \
	ingest/columns/time_units.c \
	ingest/columns/times.c \
	ingest/columns/values.c \
	ingest/files/cells.c ingest/files/cells.h \
	ingest/files/encoding.c ingest/files/encoding.h \
	ingest/files/inputs.c ingest/files/inputs.h \
	ingest/files/lines.c ingest/files/lines.h \
	ingest/files/stream.c ingest/files/stream.h \
	ingest/formats/arrow.c \
	ingest/formats/formats.h \
	ingest/formats/points.c ingest/formats/points.h \
	ingest/formats/table.c ingest/formats/table.h \
	ingest/formats/text.c ingest/formats/text.h \
	ingest/formats/text_header.c \
	ingest/formats/text_rows.c \
	ingest/formats/netcdf/catalog.c \
	ingest/formats/netcdf/classic_header.c \
	ingest/formats/netcdf/dataset.c \
	ingest/formats/netcdf/field.c \
	ingest/formats/netcdf/grid.c \
	ingest/formats/netcdf/groups.c \
	ingest/formats/netcdf/layout.c \
	ingest/formats/netcdf/ragged_writer.c ingest/formats/netcdf/ragged_writer.h \
	ingest/formats/netcdf/reader.h \
	ingest/formats/netcdf/zarr.c \
	ingest/journeys/find.c ingest/journeys/find.h \
	ingest/journeys/region.c ingest/journeys/region.h \
	ingest/journeys/region_grid.c \
	ingest/journeys/shares.c ingest/journeys/shares.h \
	ingest/options/input_options.c ingest/options/input_options.h \
	ingest/spool/fix_codec.c ingest/spool/fix_codec.h \
	ingest/spool/group_by_drifter.c \
	ingest/spool/spool.c ingest/spool/spool.h \
	ingest/tracks/summary.c ingest/tracks/summary.h \
	ingest/tracks/tracks.c ingest/tracks/tracks.h
