if HAVE_CHECK
check_PROGRAMS += tests/base/test_base tests/cover/test_cover
TESTS += tests/base/test_base tests/cover/test_cover
endif

tests_base_test_base_SOURCES = tests/base/test_base.c
tests_base_test_base_LDADD = $(test_libraries) libcore.la

tests_cover_test_cover_SOURCES = \
	tests/cover/fixtures.c tests/cover/fixtures.h \
	tests/cover/main.c \
	tests/cover/rows.c tests/cover/rows.h \
	tests/cover/test_cover.c \
	tests/cover/test_kernel.c \
	tests/cover/test_partial.c \
	tests/cover/test_search.c \
	tests/cover/test_sets.c \
	tests/cover/test_simplify.c \
	tests/cover/test_sweep.c
tests_cover_test_cover_LDADD = $(test_libraries) libcore.la
