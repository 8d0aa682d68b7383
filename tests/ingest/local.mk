program_tests += \
	tests/ingest/journeys/test_find.c \
	tests/ingest/journeys/test_region.c \
	tests/ingest/journeys/test_shares.c \
	tests/ingest/test_arrow.c \
	tests/ingest/test_cleaning.c \
	tests/ingest/test_columns.c \
	tests/ingest/test_faults.c \
	tests/ingest/test_ids.c \
	tests/ingest/test_inputs.c \
	tests/ingest/test_labels.c \
	tests/ingest/test_layouts.c \
	tests/ingest/test_netcdf.c \
	tests/ingest/test_options.c \
	tests/ingest/test_points.c \
	tests/ingest/test_sharing.c \
	tests/ingest/test_zarr.c \
	tests/ingest/text/test_buoydata.c \
	tests/ingest/text/test_faults.c \
	tests/ingest/text/test_lines.c \
	tests/ingest/text/test_table.c
test_helpers += \
	tests/ingest/fixtures.c tests/ingest/fixtures.h \
	tests/ingest/random_tracks.c tests/ingest/random_tracks.h
