libprogram_a_SOURCES += \
	src/simulate/coast.c src/simulate/coast.h \
	src/simulate/ocean.c src/simulate/ocean.h \
	src/simulate/simulate.c src/simulate/simulate.h
