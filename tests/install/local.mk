EXTRA_DIST += tests/install/run
