if HAVE_CHECK
check_PROGRAMS += tests/jobs/test_jobs
TESTS += tests/jobs/test_jobs
endif
tests_jobs_test_jobs_SOURCES = \
	tests/jobs/main.c tests/jobs/suites.h \
	tests/jobs/test_cluster.c \
	tests/jobs/test_radius.c \
	tests/jobs/test_ranks.c \
	tests/jobs/test_comm.c \
	tests/jobs/test_tracing.c \
	tests/jobs/test_verify.c \
	tests/jobs/thread_comm.c tests/jobs/thread_comm.h \
	tests/jobs/trial.c tests/jobs/trial.h
tests_jobs_test_jobs_LDADD = $(test_libraries) $(program_libraries)
