libprogram_a_SOURCES += \
	src/jobs/cluster_request.c src/jobs/cluster_request.h \
	src/jobs/connect.c src/jobs/connect.h \
	src/jobs/info_ingest_simulate.c src/jobs/info_ingest_simulate.h \
	src/jobs/inputs.h \
	src/jobs/journeys.c src/jobs/journeys.h \
	src/jobs/label.c src/jobs/label.h \
	src/jobs/options.c src/jobs/options.h src/jobs/input_values.c \
	src/jobs/outputs.c src/jobs/outputs.h \
	src/jobs/radius.c src/jobs/radius.h \
	src/jobs/read_inputs.c src/jobs/read_inputs.h \
	src/jobs/redistribute.c src/jobs/redistribute.h \
	src/jobs/run_table.c src/jobs/run_table.h \
	src/jobs/summary_keys.c src/jobs/summary_keys.h \
	src/jobs/workers.c src/jobs/workers.h \
	src/jobs/curves/job.c src/jobs/curves/job.h \
	src/jobs/curves/parts.h src/jobs/curves/read.c src/jobs/curves/score.c \
	src/jobs/verify/audit.h \
	src/jobs/verify/centers.c \
	src/jobs/verify/coverage.c \
	src/jobs/verify/job.c src/jobs/verify/job.h \
	src/jobs/verify/journeys.c \
	src/jobs/verify/rows.c \
	src/jobs/verify/tracing.c src/jobs/verify/tracing.h
include src/jobs/cluster/local.mk
