#!/usr/bin/env bash
# sbatch examples/solve.sbatch --lambda 0.6pi --w 3 --d 1 --N 36
# One solve over 8 GPUs. Submit it again until it ends with status 0; the number of tasks may change.
# GPUs are asked for by node: --gpus-per-task would hide a task's neighbours from MPI.
#SBATCH --job-name=robin-solve
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=4
#SBATCH --mem=64G
#SBATCH --time=4:00:00
#SBATCH --signal=USR1@1800
#SBATCH --requeue

# The signal goes to the ranks half an hour before the end, which leaves time to save. To stop sooner,
# use `scancel --signal=USR1`: after a plain scancel, srun kills the ranks at once.
# Slurm ends the other ranks when one is killed. Add the --mpi= that fits your MPI, if need be.
exec srun --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" robin-gpu-mpi spectrum "$@" \
  --threads "$SLURM_CPUS_PER_TASK" --checkpoint solve.ckpt --checkpoint-every 1h
