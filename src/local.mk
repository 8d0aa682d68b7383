include src/team/local.mk

noinst_LTLIBRARIES += libpipeline.la
libpipeline_la_SOURCES = \
	src/center_rows.c src/center_rows.h \
	src/cluster_job.c \
	src/dealing.c src/dealing.h \
	src/enum_names.c \
	src/first_from.h \
	src/outcome.c src/outcome.h \
	src/outputs.c src/outputs.h \
	src/pipeline.h \
	src/process.c \
	src/radius.c src/radius.h \
	src/reading.c src/reading.h \
	src/roster.c src/roster.h \
	src/row_stream.c src/row_stream.h \
	src/run_table.c src/run_table.h \
	src/settings.c src/settings.h \
	src/small_jobs.c \
	src/stretch_rows.c src/stretch_rows.h \
	src/stretches.c src/stretches.h \
	src/verify/audit.h \
	src/verify/centers.c \
	src/verify/coverage.c \
	src/verify/faults.c src/verify/faults.h \
	src/verify/job.c \
	src/verify/row_check.c src/verify/row_check.h \
	src/verify/rows.c \
	src/verify/tracing.c src/verify/tracing.h \
	src/windows.c src/windows.h \
	src/workers.c src/workers.h
