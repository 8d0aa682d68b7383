script_tests += tests/docs/test_tutorial.py tests/docs/test_pages.py
