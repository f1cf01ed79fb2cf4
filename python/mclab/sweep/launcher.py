"""Whether an MPI launcher started this process, found without loading MPI."""

import os


def _first_set(*names: str) -> int:
    values = (os.environ.get(name, "") for name in names)
    return next((int(value) for value in values if value.isdecimal()), 0)


def mpi_size() -> int:
    return _first_set("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def is_mpi_worker() -> bool:
    return mpi_size() > 1 and _first_set("OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID") > 0
