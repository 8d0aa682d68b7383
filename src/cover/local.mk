libcore_la_SOURCES += \
	src/cover/matches.c src/cover/matches.h \
	src/cover/options.c src/cover/options.h \
	src/cover/order_centers.c src/cover/order_centers.h \
	src/cover/prune.c src/cover/prune.h \
	src/cover/ranks_map.c src/cover/ranks_map.h \
	src/cover/sample.c src/cover/sample.h \
	src/cover/sweep.c src/cover/sweep.h \
	src/cover/targets.c src/cover/targets.h \
	src/cover/fast/candidates.c \
	src/cover/fast/elements.c \
	src/cover/fast/greedy.c \
	src/cover/fast/local_search.c \
	src/cover/fast/method.c src/cover/fast/method.h \
	src/cover/fast/problem.c src/cover/fast/problem.h \
	src/cover/fast/search.h \
	src/cover/fast/search_region.c \
	src/cover/geometry/box_tree.c src/cover/geometry/box_tree.h \
	src/cover/geometry/curves.c src/cover/geometry/curves.h \
	src/cover/geometry/frechet.c src/cover/geometry/frechet.h \
	src/cover/geometry/kernel.c src/cover/geometry/kernel.h \
	src/cover/geometry/kernel_avx2.c \
	src/cover/geometry/kernel_avx512.c \
	src/cover/geometry/kernel_body.h \
	src/cover/geometry/kernel_plain.c \
	src/cover/geometry/simplify.c src/cover/geometry/simplify.h \
	src/cover/paper/bound.c \
	src/cover/paper/candidates.c src/cover/paper/candidates.h \
	src/cover/paper/greedy.c \
	src/cover/paper/marks.c src/cover/paper/marks.h \
	src/cover/paper/method.c src/cover/paper/method.h \
	src/cover/paper/uncovered.c \
	src/cover/sets/bits.h \
	src/cover/sets/lazy_greedy.c src/cover/sets/lazy_greedy.h \
	src/cover/sets/lower_bound.c src/cover/sets/lower_bound.h \
	src/cover/sets/set_system.c src/cover/sets/set_system.h \
	src/cover/solve/cover.c src/cover/solve/cover.h \
	src/cover/solve/in_memory.c src/cover/solve/in_memory.h
