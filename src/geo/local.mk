libprogram_a_SOURCES += \
	src/geo/drifter.h \
	src/geo/projection.c src/geo/projection.h
