if HAVE_CHECK
check_LIBRARIES += libtestsupport.a
endif
libtestsupport_a_SOURCES = \
	tests/support/failing_allocator.c tests/support/failing_allocator.h \
	tests/support/runner.c tests/support/runner.h \
	tests/support/scratch.c tests/support/scratch.h
test_libraries = libtestsupport.a $(CHECK_LIBS)

SAMPLES = $${DRIFTCOVER_TEST_DATA:-$(abs_top_srcdir)/../shared/data}

AM_TESTS_ENVIRONMENT = \
	DRIFTCOVER_TEST_DATA="$(SAMPLES)"; \
	PYTHON='$(PYTHON)'; \
	PYTHONDONTWRITEBYTECODE=1; \
	DRIFTCOVER='$(abs_top_builddir)/driftcover$(EXEEXT)'; \
	MPIRUN='$(MPIRUN)'; \
	export DRIFTCOVER_TEST_DATA DRIFTCOVER MPIRUN PYTHON PYTHONDONTWRITEBYTECODE;

include tests/cover/local.mk
include tests/paper/local.mk
include tests/curves/local.mk
include tests/ingest/local.mk
include tests/text/local.mk
include tests/fuzz/local.mk
include tests/export/local.mk
include tests/qgis/local.mk
include tests/jobs/local.mk
include tests/mpi/local.mk
include tests/cli/local.mk
include tests/library/local.mk
include tests/install/local.mk
include tests/bench/local.mk
include tests/experiments/local.mk
