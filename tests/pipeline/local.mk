if HAVE_CHECK
check_PROGRAMS += tests/pipeline/test_pipeline
TESTS += tests/pipeline/test_pipeline
endif
tests_pipeline_test_pipeline_SOURCES = \
	tests/pipeline/main.c tests/pipeline/suites.h \
	tests/pipeline/test_cluster.c \
	tests/pipeline/test_radius.c \
	tests/pipeline/test_ranks.c \
	tests/pipeline/test_team.c \
	tests/pipeline/test_tracing.c \
	tests/pipeline/test_verify.c \
	tests/pipeline/thread_team.c tests/pipeline/thread_team.h \
	tests/pipeline/trial.c tests/pipeline/trial.h
tests_pipeline_test_pipeline_LDADD = libtestsupport.la libpipeline.la libcover.la libingest.la \
	libexport.la libgeo.la libteam.la libbase.la \
	$(NETCDF_LIBS) $(GDAL_LIBS) $(PROJ_LIBS) $(CAIRO_LIBS) $(ZLIB_LIBS)
