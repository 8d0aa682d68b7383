noinst_LTLIBRARIES += libteam.la
libteam_la_SOURCES = src/team/packing.c src/team/packing.h src/team/team.c src/team/team.h

# Apart from libteam.la, so that only the program links MPI.
noinst_LTLIBRARIES += libteamlaunch.la
libteamlaunch_la_SOURCES = src/team/launch.h
if MPI
libteamlaunch_la_SOURCES += src/team/launch_mpi.c
libteamlaunch_la_LIBADD = $(MPI_LIBS)
else
libteamlaunch_la_SOURCES += src/team/launch_single.c
endif
