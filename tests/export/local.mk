program_tests += \
	tests/export/test_frame.c \
	tests/export/test_given_centers.c \
	tests/export/test_lines.c \
	tests/export/test_plot.c \
	tests/export/test_result.c \
	tests/export/test_result_faults.c
test_helpers += tests/export/sample.c tests/export/sample.h

# For every test that draws a PNG under the sanitizers.
EXTRA_DIST += tests/export/leaks.supp
AM_TESTS_ENVIRONMENT += \
	LSAN_OPTIONS='suppressions="$(abs_top_srcdir)/tests/export/leaks.supp":print_suppressions=0'; \
	export LSAN_OPTIONS;
