#!/bin/bash
# A whole archive on one node.
# Usage: sbatch one-node.sbatch INPUT OUTPUT.gpkg
#SBATCH --job-name=driftcover
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --mem=8G
#SBATCH --time=00:30:00
set -eu

# driftcover takes its thread count from the allocation, and its temporary folder from TMPDIR.
# Some versions of srun do not inherit --cpus-per-task, so it is repeated.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    driftcover cluster "$1" -o "$2" -r 300 --geometry simplified
