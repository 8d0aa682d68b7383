libcore_la_SOURCES += \
	src/ranks/comm.c src/ranks/comm.h

# Only the program links MPI.
libprogram_a_SOURCES += src/ranks/launch.h
if MPI
libprogram_a_SOURCES += src/ranks/launch_mpi.c
else
libprogram_a_SOURCES += src/ranks/launch_single.c
endif
