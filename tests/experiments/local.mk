EXTRA_DIST += tests/experiments/experiments.py

# make experiments EXPERIMENTS=--help lists the sweeps and the options.
.PHONY: experiments
experiments: all
	@PYTHONPATH=$(srcdir)/tests/bench $(PYTHON) -B $(srcdir)/tests/experiments/experiments.py \
	    --program driftcover$(EXEEXT) --data "$(SAMPLES)" $(EXPERIMENTS)
CLEANFILES += experiments.md
