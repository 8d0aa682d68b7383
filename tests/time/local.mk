program_tests += \
	tests/time/test_cf_units.c \
	tests/time/test_date.c
