#!/usr/bin/env bash
# One task of the array that `submit` makes: shard.sbatch SHARDS DIR SCENARIO [OPTION…]
#SBATCH --job-name=atmcast
#SBATCH --requeue
exec "$ATMCAST" run "${@:3}" --shard "$SLURM_ARRAY_TASK_ID/$1" --out "$2/parts/$SLURM_ARRAY_TASK_ID" \
  --resume -j "${SLURM_CPUS_PER_TASK:-1}"
