if HAVE_CHECK
check_PROGRAMS += tests/curves/test_curves
TESTS += tests/curves/test_curves
endif
tests_curves_test_curves_SOURCES = \
	tests/curves/main.c tests/curves/suites.h \
	tests/curves/test_job.c \
	tests/curves/test_read.c \
	tests/curves/test_score.c
tests_curves_test_curves_LDADD = libtestsupport.la libcurves.la libpipeline.la libcover.la \
	libteam.la libtext.la libexport.la libgeo.la libbase.la \
	$(NETCDF_LIBS) $(GDAL_LIBS) $(CAIRO_LIBS) $(PROJ_LIBS) $(ZLIB_LIBS)
