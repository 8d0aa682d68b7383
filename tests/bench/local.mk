EXTRA_PROGRAMS += tests/bench/plain_loop
tests_bench_plain_loop_SOURCES = tests/bench/plain_loop.c
tests_bench_plain_loop_LDADD = $(NETCDF_LIBS)
CLEANFILES += tests/bench/plain_loop$(EXEEXT)

EXTRA_DIST += tests/bench/bench.py tests/bench/derive.py tests/bench/groups.py \
	tests/bench/inputs.py tests/bench/measure.py tests/bench/scoreboard.py

# make bench BENCH=--help lists the groups and the options.
.PHONY: bench
bench: all tests/bench/plain_loop$(EXEEXT)
	@$(PYTHON) -B $(srcdir)/tests/bench/bench.py --program driftcover$(EXEEXT) \
	    --plain-loop tests/bench/plain_loop$(EXEEXT) --mpirun '$(MPIRUN)' \
	    --data "$(SAMPLES)" $(BENCH)
