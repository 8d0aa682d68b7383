noinst_LTLIBRARIES += libgeo.la
libgeo_la_SOURCES = src/geo/drifter.h
libgeo_la_SOURCES += src/geo/projection.c src/geo/projection.h
libgeo_la_SOURCES += \
	src/geo/date.c src/geo/date.h src/geo/date_clock.c src/geo/date_parse.c src/geo/date_scan.h \
	src/geo/time_units.c src/geo/time_units.h
