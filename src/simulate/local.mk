libprogram_a_SOURCES += \
	src/simulate/ocean.c src/simulate/ocean.h \
	src/simulate/simulate.c src/simulate/simulate.h
