core_tests += tests/ranks/test_comm.c
test_helpers += tests/ranks/thread_comm.c tests/ranks/thread_comm.h
