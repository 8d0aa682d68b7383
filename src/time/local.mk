libprogram_a_SOURCES += \
	src/time/cf_units.c src/time/cf_units.h \
	src/time/date.c src/time/date.h \
	src/time/date_parse.c \
	src/time/date_scan.h
