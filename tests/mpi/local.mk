if MPI
TESTS += tests/mpi/run
endif
EXTRA_DIST += tests/mpi/run tests/mpi/test_mpirun.py
