noinst_LTLIBRARIES += libcover.la
libcover_la_SOURCES = \
	src/cover/curves.c src/cover/curves.h \
	src/cover/frechet.c src/cover/frechet.h
