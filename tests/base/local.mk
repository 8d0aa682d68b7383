core_tests += \
	tests/base/test_atomic_files.c \
	tests/base/test_base.c \
	tests/base/test_decimal.c \
	tests/base/test_memory_limit.c \
	tests/base/test_records.c
