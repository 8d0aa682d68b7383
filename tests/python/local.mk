TESTS += tests/python/test_package.py
EXTRA_DIST += tests/python/test_package.py
