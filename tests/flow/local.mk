program_tests += tests/flow/test_sample.c
script_tests += tests/flow/test_currents.py tests/flow/test_groups.py
EXTRA_DIST += tests/flow/score.py tests/flow/seas.py

# The tables of docs/currents.md.
.PHONY: score
score: all
	@DRIFTCOVER=./driftcover$(EXEEXT) $(PYTHON) -B $(srcdir)/tests/flow/score.py $(SCORE)
