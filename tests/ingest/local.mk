if HAVE_CHECK
check_PROGRAMS += tests/ingest/test_ingest
TESTS += tests/ingest/test_ingest
endif
tests_ingest_test_ingest_SOURCES = \
	tests/ingest/fixtures.c tests/ingest/fixtures.h \
	tests/ingest/main.c \
	tests/ingest/random_tracks.c tests/ingest/random_tracks.h \
	tests/ingest/test_cleaning.c \
	tests/ingest/test_faults.c \
	tests/ingest/test_inputs.c \
	tests/ingest/test_layouts.c \
	tests/ingest/test_netcdf.c \
	tests/ingest/test_options.c \
	tests/ingest/test_sharing.c
tests_ingest_test_ingest_LDADD = $(test_libraries) $(program_libraries)
