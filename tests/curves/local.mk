if HAVE_CHECK
check_PROGRAMS += tests/curves/test_curves
TESTS += tests/curves/test_curves
endif
tests_curves_test_curves_SOURCES = \
	tests/curves/main.c tests/curves/suites.h \
	tests/curves/test_job.c \
	tests/curves/test_read.c \
	tests/curves/test_score.c
tests_curves_test_curves_LDADD = $(test_libraries) $(program_libraries)
