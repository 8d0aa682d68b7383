script_tests += tests/python/test_package.py
