#!/usr/bin/env bash
# The job that follows the array: merge.sbatch DIR
#SBATCH --job-name=atmcast-merge
exec "$ATMCAST" merge --out "$1" "$1"/parts/*
