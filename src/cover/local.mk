noinst_LTLIBRARIES += libcover.la
libcover_la_SOURCES = \
	src/cover/cover.c src/cover/cover.h \
	src/cover/curves.c src/cover/curves.h \
	src/cover/fast/atoms.c src/cover/fast/atoms.h \
	src/cover/fast/bits.h \
	src/cover/fast/candidates.c src/cover/fast/candidates.h \
	src/cover/fast/choose.c src/cover/fast/choose.h \
	src/cover/fast/improve.c src/cover/fast/improve.h \
	src/cover/fast/nudge.c src/cover/fast/nudge.h \
	src/cover/fast/problem.h \
	src/cover/fast/region.c src/cover/fast/region.h \
	src/cover/fast/routes.c src/cover/fast/routes.h \
	src/cover/fast/search.c src/cover/fast/search.h \
	src/cover/fast/select.c src/cover/fast/select.h \
	src/cover/fast/shelf.c src/cover/fast/shelf.h \
	src/cover/fast/starts.c src/cover/fast/starts.h \
	src/cover/fast/tally.c src/cover/fast/tally.h \
	src/cover/frechet.c src/cover/frechet.h \
	src/cover/greedy.c src/cover/greedy.h \
	src/cover/index.c src/cover/index.h \
	src/cover/kernel.c src/cover/kernel.h \
	src/cover/kernel_avx2.c \
	src/cover/kernel_avx512.c \
	src/cover/kernel_body.h \
	src/cover/kernel_plain.c \
	src/cover/map_back.c src/cover/map_back.h \
	src/cover/options.c src/cover/options.h \
	src/cover/plain.c src/cover/plain.h \
	src/cover/rank.c src/cover/rank.h \
	src/cover/report.c src/cover/report.h \
	src/cover/simplify.c src/cover/simplify.h \
	src/cover/sort.c src/cover/sort.h \
	src/cover/sweep.c src/cover/sweep.h \
	src/cover/table.c src/cover/table.h \
	src/cover/targets.c src/cover/targets.h

include src/cover/paper/local.mk
