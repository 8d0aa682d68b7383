if HAVE_CHECK
check_PROGRAMS += tests/paper/test_paper
TESTS += tests/paper/test_paper
endif
tests_paper_test_paper_SOURCES = \
	tests/paper/main.c tests/paper/suites.h \
	tests/paper/scene.c tests/paper/scene.h \
	tests/paper/test_bound.c \
	tests/paper/test_candidates.c \
	tests/paper/test_extremal.c \
	tests/paper/test_good.c \
	tests/paper/test_method.c \
	tests/paper/test_pick.c \
	tests/paper/test_memory_limit.c
tests_paper_test_paper_LDADD = $(test_libraries) libcore.la
