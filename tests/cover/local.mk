core_tests += \
	tests/cover/fast/test_local_search.c \
	tests/cover/fast/test_sampling.c \
	tests/cover/geometry/test_kernel.c \
	tests/cover/geometry/test_simplify.c \
	tests/cover/paper/test_bound.c \
	tests/cover/paper/test_candidates.c \
	tests/cover/paper/test_greedy.c \
	tests/cover/paper/test_marks.c \
	tests/cover/paper/test_method.c \
	tests/cover/sets/test_sets.c \
	tests/cover/test_cover.c \
	tests/cover/test_matches.c \
	tests/cover/test_partial.c \
	tests/cover/test_prune.c \
	tests/cover/test_sweep.c
test_helpers += \
	tests/cover/fixtures.c tests/cover/fixtures.h \
	tests/cover/paper/scene.c tests/cover/paper/scene.h \
	tests/cover/rows.c tests/cover/rows.h
