core_tests += tests/library/test_library.c
script_tests += tests/library/installed.sh
AM_TESTS_ENVIRONMENT += \
	MAKE='$(MAKE)'; \
	COMPILE_AND_LINK='$(CC) $(CFLAGS) $(LDFLAGS)'; \
	export MAKE COMPILE_AND_LINK;
