if HAVE_CHECK
check_PROGRAMS += tests/export/test_export
TESTS += tests/export/test_export
endif
tests_export_test_export_SOURCES = \
	tests/export/main.c tests/export/suites.h \
	tests/export/sample.c tests/export/sample.h \
	tests/export/test_drawing.c \
	tests/export/test_frame.c \
	tests/export/test_given_centers.c \
	tests/export/test_plot.c \
	tests/export/test_projection.c \
	tests/export/test_result.c \
	tests/export/test_result_faults.c \
	tests/export/test_staging.c
tests_export_test_export_LDADD = $(test_libraries) $(program_libraries)

# For every test that draws a PNG under the sanitizers.
EXTRA_DIST += tests/export/leaks.supp
AM_TESTS_ENVIRONMENT += \
	LSAN_OPTIONS='suppressions="$(abs_top_srcdir)/tests/export/leaks.supp":print_suppressions=0'; \
	export LSAN_OPTIONS;
