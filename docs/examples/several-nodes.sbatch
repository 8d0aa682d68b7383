#!/bin/bash
# Many files, on several nodes. Needs a build with --with-mpi.
# Usage: sbatch several-nodes.sbatch INPUT OUTPUT.gpkg
#SBATCH --job-name=driftcover
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=4
#SBATCH --mem=32G
#SBATCH --time=01:00:00
set -eu

# NetCDF reads on one thread a process, so many ranks of a few threads read quickest.
# Every node must see INPUT. `srun --mpi=list` shows what to put in SLURM_MPI_TYPE, should the
# site's default not suit the MPI library.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    driftcover cluster "$1" -o "$2" -r 300 --geometry simplified
