program_tests += tests/simulate/test_simulate.c
