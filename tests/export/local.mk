export_suites = \
	tests/export/test_frame.c \
	tests/export/test_given_centers.c \
	tests/export/test_lines.c \
	tests/export/test_plot.c \
	tests/export/test_result.c \
	tests/export/test_result_faults.c
TESTS += $(export_suites)
if HAVE_CHECK
check_PROGRAMS += tests/export/test_export
endif
tests_export_test_export_SOURCES = $(export_suites) \
	tests/export/sample.c tests/export/sample.h
tests_export_test_export_LDADD = $(test_libraries) $(program_libraries)

# For every test that draws a PNG under the sanitizers.
EXTRA_DIST += tests/export/leaks.supp
AM_TESTS_ENVIRONMENT += \
	LSAN_OPTIONS='suppressions="$(abs_top_srcdir)/tests/export/leaks.supp":print_suppressions=0'; \
	export LSAN_OPTIONS;
