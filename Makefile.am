ACLOCAL_AMFLAGS = -I m4
ARFLAGS = cr

# POSIX 2008 alone hides MAP_ANONYMOUS and _SC_NPROCESSORS_ONLN, in glibc or on macOS.
AM_CPPFLAGS = -I$(top_srcdir)/src -I$(top_srcdir) $(NAMED_CPPFLAGS) -D_FILE_OFFSET_BITS=64 \
	-D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE \
	$(NETCDF_CFLAGS) $(PROJ_CFLAGS) $(GDAL_CFLAGS) $(ZLIB_CFLAGS) $(CAIRO_CFLAGS) $(MPI_CFLAGS) \
	$(SQLITE_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 $(MATH_CFLAGS) $(WARNING_CFLAGS) $(OPENMP_CFLAGS)
AM_LDFLAGS = $(NAMED_LDFLAGS)

bin_PROGRAMS =
lib_LTLIBRARIES =
EXTRA_PROGRAMS =
EXTRA_DIST = CITATION.cff quickstart docs .ci .clang-format .clang-tidy .flake8
CLEANFILES =

# What the shared library holds, and the rest of the program. The rest goes without libtool, whose
# script takes longer than the compiler.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
noinst_LIBRARIES = libprogram.a
libprogram_a_SOURCES =
program_libraries = libprogram.a libcore.la \
	$(GDAL_LIBS) $(SQLITE_LIBS) $(CAIRO_LIBS) $(PROJ_LIBS) $(NETCDF_LIBS) $(ZLIB_LIBS) $(MPI_LIBS)

include src/base/local.mk
include src/ranks/local.mk
include src/time/local.mk
include src/geo/local.mk
include src/gdal/local.mk
include ingest/local.mk
include src/cover/local.mk
include src/flow/local.mk
include export/local.mk
include src/simulate/local.mk
include src/jobs/local.mk
include src/cli/local.mk
include src/python/local.mk
include src/qgis/local.mk
include tests/local.mk

# The public library. Its code is a convenience library, so that a test can replace the allocator.
noinst_LTLIBRARIES += libapi.la
libapi_la_SOURCES = src/driftcover.c
include_HEADERS = src/driftcover.h
lib_LTLIBRARIES += libdriftcover.la
libdriftcover_la_SOURCES =
libdriftcover_la_LIBADD = libapi.la libcore.la
# current:revision:age. A release that adds names raises current and age. None may remove one.
libdriftcover_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^driftcover_'

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = src/driftcover.pc
examplesdir = $(docdir)/examples
examples_DATA = docs/examples/cluster_arrays.c

# For .ci/.
.PHONY: print-flags print-tests
print-tests:
	@echo $(TESTS)
print-flags:
	@echo $(DEFS) -I. $(AM_CPPFLAGS) $(AM_CFLAGS)
