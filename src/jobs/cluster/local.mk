libprogram_a_SOURCES += \
	src/jobs/cluster/center_rows.c \
	src/jobs/cluster/default_radius.c \
	src/jobs/cluster/groups.c src/jobs/cluster/groups.h \
	src/jobs/cluster/job.c src/jobs/cluster/job.h \
	src/jobs/cluster/outputs.c \
	src/jobs/cluster/roster.c \
	src/jobs/cluster/settings.c \
	src/jobs/cluster/solve.c \
	src/jobs/cluster/stages.h \
	src/jobs/cluster/track_rows.c
