ranks_suites = \
	tests/ranks/test_comm.c
TESTS += $(ranks_suites)
if HAVE_CHECK
check_PROGRAMS += tests/ranks/test_ranks
endif
tests_ranks_test_ranks_SOURCES = $(ranks_suites) \
	tests/ranks/thread_comm.c tests/ranks/thread_comm.h
tests_ranks_test_ranks_LDADD = $(test_libraries) libcore.la
