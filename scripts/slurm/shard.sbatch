#!/usr/bin/env bash
# One task of an array that `submit` makes: shard.sbatch SHARDS_BEFORE SHARDS DIR SCENARIO [OPTION…]
#SBATCH --job-name=atmcast
#SBATCH --requeue
shard=$(($1 + SLURM_ARRAY_TASK_ID))
exec "$ATMCAST" run "${@:4}" --shard "$shard/$2" --out "$3/parts/$shard" \
  --resume -j "${SLURM_CPUS_PER_TASK:-1}"
