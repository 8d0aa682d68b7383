check_LTLIBRARIES += libtestsupport.la
libtestsupport_la_SOURCES = \
	tests/support/failing_allocator.c tests/support/failing_allocator.h \
	tests/support/runner.c tests/support/runner.h \
	tests/support/scratch.c tests/support/scratch.h
libtestsupport_la_LIBADD = $(CHECK_LIBS)

AM_TESTS_ENVIRONMENT = \
	DRIFTCOVER_TEST_DATA="$${DRIFTCOVER_TEST_DATA:-$(abs_top_srcdir)/../shared/data}"; \
	export DRIFTCOVER_TEST_DATA;
