noinst_LTLIBRARIES += libbase.la
libbase_la_SOURCES = \
	src/base/allocator.c src/base/allocator.h \
	src/base/clock.c src/base/clock.h \
	src/base/memory.c src/base/memory.h \
	src/base/monitor.c src/base/monitor.h \
	src/base/parallel.c src/base/parallel.h \
	src/base/parcel.c src/base/parcel.h \
	src/base/random.h \
	src/base/staging.c src/base/staging.h \
	src/base/status.c src/base/status.h \
	src/base/utf8.h
