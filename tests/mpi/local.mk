script_tests += tests/mpi/test_mpirun.py
if MPI
AM_TESTS_ENVIRONMENT += HAVE_MPI=1; export HAVE_MPI;
endif
