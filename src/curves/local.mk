noinst_LTLIBRARIES += libcurves.la
libcurves_la_SOURCES = \
	src/curves/bands.c src/curves/bands.h \
	src/curves/job.c src/curves/job.h \
	src/curves/labels.c src/curves/labels.h \
	src/curves/read.c src/curves/read.h \
	src/curves/records.c src/curves/records.h \
	src/curves/score.c src/curves/score.h \
	src/curves/write.c src/curves/write.h
