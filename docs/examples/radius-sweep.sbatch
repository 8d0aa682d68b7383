#!/bin/bash
# One job a radius, all from one file, so that the archive is read and cleaned only once.
# Usage: driftcover ingest INPUT... -o tracks.nc && sbatch radius-sweep.sbatch tracks.nc
#SBATCH --job-name=driftcover-sweep
#SBATCH --array=0-4
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=16G
#SBATCH --time=01:00:00
set -eu

radii_km=(100 150 200 300 440)
radius=${radii_km[SLURM_ARRAY_TASK_ID]}

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    driftcover cluster "$1" -o "cover-$radius.gpkg" -r "$radius" --geometry none --json \
    >"cover-$radius.json"
