geo_suites = \
	tests/geo/test_polygon.c \
	tests/geo/test_projection.c
TESTS += $(geo_suites)
if HAVE_CHECK
check_PROGRAMS += tests/geo/test_geo
endif
tests_geo_test_geo_SOURCES = $(geo_suites)
tests_geo_test_geo_LDADD = $(test_libraries) $(program_libraries)
