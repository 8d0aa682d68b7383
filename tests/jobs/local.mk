program_tests += \
	tests/jobs/curves/test_job.c \
	tests/jobs/curves/test_read.c \
	tests/jobs/curves/test_score.c \
	tests/jobs/test_cluster.c \
	tests/jobs/test_maps.c \
	tests/jobs/test_radius.c \
	tests/jobs/test_ranks.c \
	tests/jobs/test_tracing.c \
	tests/jobs/test_verify.c
test_helpers += tests/jobs/trial.c tests/jobs/trial.h
