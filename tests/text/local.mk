if HAVE_CHECK
check_PROGRAMS += tests/text/test_text
TESTS += tests/text/test_text
endif
tests_text_test_text_SOURCES = \
	tests/text/buoydata.c tests/text/date.c tests/text/faults.c tests/text/lines.c \
	tests/text/main.c tests/text/number.c tests/text/reading.c tests/text/reading.h \
	tests/text/simulate.c tests/text/suites.h tests/text/table.c tests/text/time_units.c
tests_text_test_text_LDADD = $(test_libraries) $(program_libraries)
