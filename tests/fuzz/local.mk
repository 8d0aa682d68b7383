EXTRA_DIST += \
	tests/fuzz/buoydata.c tests/fuzz/classic_header.c \
	tests/fuzz/csv.c tests/fuzz/date.c tests/fuzz/fuzz.h \
	tests/fuzz/number.c tests/fuzz/run tests/fuzz/seeds.txt tests/fuzz/text.c \
	tests/fuzz/time_units.c
