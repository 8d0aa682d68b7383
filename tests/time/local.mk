time_suites = \
	tests/time/test_cf_units.c \
	tests/time/test_date.c
TESTS += $(time_suites)
if HAVE_CHECK
check_PROGRAMS += tests/time/test_time
endif
tests_time_test_time_SOURCES = $(time_suites)
tests_time_test_time_LDADD = $(test_libraries) $(program_libraries)
