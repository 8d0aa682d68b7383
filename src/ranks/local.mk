libcore_la_SOURCES += \
	src/ranks/packing.c src/ranks/packing.h \
	src/ranks/team.c src/ranks/team.h

# Only the program links MPI.
libprogram_a_SOURCES += src/ranks/launch.h
if MPI
libprogram_a_SOURCES += src/ranks/launch_mpi.c
else
libprogram_a_SOURCES += src/ranks/launch_single.c
endif
