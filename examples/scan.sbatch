#!/usr/bin/env bash
# sbatch examples/scan.sbatch job.toml
# Each task of the array does its share of the grid, in a file of its own. Submit it again, whole or
# with --array=3 for one task, until `robin-gpu report` finds nothing missing.
#SBATCH --job-name=robin-scan
#SBATCH --array=0-7
#SBATCH --cpus-per-task=8
#SBATCH --gpus-per-task=1
#SBATCH --ntasks=1
#SBATCH --mem=32G
#SBATCH --time=24:00:00
#SBATCH --requeue

exec robin-gpu scan "$1" --shard auto --threads "$SLURM_CPUS_PER_TASK" --time-limit 23:50:00
