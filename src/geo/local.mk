noinst_LTLIBRARIES += libgeo.la
libgeo_la_SOURCES = src/geo/drifter.h
libgeo_la_SOURCES += src/geo/projection.c src/geo/projection.h
