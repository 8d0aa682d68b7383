ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -I$(top_srcdir)/src -I$(top_srcdir) -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 \
	$(NETCDF_CFLAGS) $(PROJ_CFLAGS) $(GDAL_CFLAGS) $(ZLIB_CFLAGS) $(CAIRO_CFLAGS) $(MPI_CFLAGS) \
	$(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 $(MATH_CFLAGS) $(WARNING_CFLAGS) $(OPENMP_CFLAGS)

bin_PROGRAMS =
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST = quickstart docs .ci .clang-format .clang-tidy .flake8
CLEANFILES =

include src/base/local.mk
include src/cover/local.mk
include src/geo/local.mk
include ingest/local.mk
include ingest/text/local.mk
include export/local.mk
include src/local.mk
include src/curves/local.mk
include src/cli/local.mk
include tests/local.mk

# For .ci/.
.PHONY: print-flags print-tests
print-tests:
	@echo $(TESTS)
print-flags:
	@echo $(DEFS) -I. $(AM_CPPFLAGS) $(AM_CFLAGS)
