# The local.mk of each folder adds its files to these lists:
#   core_tests      C tests that need only the public library's code, and so start quickly
#   program_tests   all other C tests
#   test_helpers    C files and headers that tests share
#   script_tests    unittest files (.py) and shell scripts (.sh)
# Each file of tests is a job of `make -j check`, and `make check TESTS=FILE` runs one.
core_tests =
program_tests =
test_helpers = \
	tests/support/failing_allocator.c tests/support/failing_allocator.h \
	tests/support/runner.c tests/support/runner.h \
	tests/support/scratch.c tests/support/scratch.h
script_tests =

TESTS = $(script_tests) $(program_tests) $(core_tests)
TEST_EXTENSIONS = .c .py .sh
C_LOG_DRIVER = $(SHELL) $(top_srcdir)/tests/support/driver
PY_LOG_DRIVER = $(C_LOG_DRIVER)
SH_LOG_DRIVER = $(C_LOG_DRIVER)
EXTRA_DIST += $(script_tests) tests/support/driver tests/support/run_unittest.py

if HAVE_CHECK
check_LIBRARIES = libtestsupport.a
check_PROGRAMS = tests/test_core tests/test_program
endif
libtestsupport_a_SOURCES = $(test_helpers)
tests_test_core_SOURCES = $(core_tests)
tests_test_core_LDADD = libtestsupport.a $(CHECK_LIBS) libapi.la libcore.la
tests_test_program_SOURCES = $(program_tests)
tests_test_program_LDADD = libtestsupport.a $(CHECK_LIBS) $(program_libraries)

SAMPLES = $${DRIFTCOVER_TEST_DATA:-$(abs_top_srcdir)/../shared/data}

# Idle threads that spin would take the processors from the tests beside them.
AM_TESTS_ENVIRONMENT = \
	DRIFTCOVER_TEST_DATA="$(SAMPLES)"; \
	OMP_WAIT_POLICY=passive; \
	PYTHON='$(PYTHON)'; \
	PYTHONDONTWRITEBYTECODE=1; \
	DRIFTCOVER='$(abs_top_builddir)/driftcover$(EXEEXT)'; \
	MPIRUN='$(MPIRUN)'; \
	export DRIFTCOVER_TEST_DATA DRIFTCOVER MPIRUN OMP_WAIT_POLICY PYTHON PYTHONDONTWRITEBYTECODE;

if HAVE_CHECK
AM_TESTS_ENVIRONMENT += HAVE_CHECK=1; CORE_TESTS='$(core_tests)'; export HAVE_CHECK CORE_TESTS;
endif

# The slowest come first, so that the processors finish together.
include tests/mpi/local.mk
include tests/flow/local.mk
include tests/qgis/local.mk
include tests/python/local.mk
include tests/docs/local.mk
include tests/cli/local.mk
include tests/jobs/local.mk
include tests/cover/local.mk
include tests/ingest/local.mk
include tests/export/local.mk
include tests/library/local.mk
include tests/simulate/local.mk
include tests/ranks/local.mk
include tests/geo/local.mk
include tests/time/local.mk
include tests/base/local.mk
include tests/fuzz/local.mk
include tests/install/local.mk
include tests/bench/local.mk
include tests/experiments/local.mk
