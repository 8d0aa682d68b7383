libprogram_a_SOURCES += \
	src/gdal/scope.c src/gdal/scope.h \
	src/gdal/text_buffer.c src/gdal/text_buffer.h \
	src/gdal/vector_file.c src/gdal/vector_file.h
