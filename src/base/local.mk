libcore_la_SOURCES += \
	src/base/atomic_files.c src/base/atomic_files.h \
	src/base/byte_buffer.c src/base/byte_buffer.h \
	src/base/decimal.c src/base/decimal.h \
	src/base/memory.c src/base/memory.h \
	src/base/memory_limit.c src/base/memory_limit.h \
	src/base/monitor.c src/base/monitor.h \
	src/base/parallel.c src/base/parallel.h \
	src/base/random.h \
	src/base/records.c src/base/records.h \
	src/base/sort.c src/base/sort.h \
	src/base/status.c src/base/status.h \
	src/base/string_set.c src/base/string_set.h \
	src/base/temp_file.c src/base/temp_file.h \
	src/base/utf8.h
