program_tests += \
	tests/geo/test_polygon.c \
	tests/geo/test_projection.c
