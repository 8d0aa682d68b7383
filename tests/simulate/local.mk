simulate_suites = \
	tests/simulate/test_simulate.c
TESTS += $(simulate_suites)
if HAVE_CHECK
check_PROGRAMS += tests/simulate/test_simulate
endif
tests_simulate_test_simulate_SOURCES = $(simulate_suites) \
	tests/ingest/text/reading.c
tests_simulate_test_simulate_LDADD = $(test_libraries) $(program_libraries)
