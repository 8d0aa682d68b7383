library_suites = \
	tests/library/test_library.c
TESTS += $(library_suites)
if HAVE_CHECK
check_PROGRAMS += tests/library/test_library
endif
tests_library_test_library_SOURCES = $(library_suites)
tests_library_test_library_LDADD = $(test_libraries) libapi.la libcore.la

TESTS += tests/library/installed.sh
EXTRA_DIST += tests/library/installed.sh
AM_TESTS_ENVIRONMENT += \
	MAKE='$(MAKE)'; \
	COMPILE_AND_LINK='$(CC) $(CFLAGS) $(LDFLAGS)'; \
	export MAKE COMPILE_AND_LINK;
