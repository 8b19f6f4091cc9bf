"""What shortens a process's start, and what it says when its memory runs out."""

import ctypes
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

# Pyomo imports these wherever SciPy is used, and the model needs none. They take longer than Pyomo itself.
UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")
# SciPy fetches every name in NumPy, and so would load its Fortran compiler.
FORTRAN = "numpy.f2py"
OUT_OF_MEMORY = (
    "There is not enough memory. Close other programs, or ask for fewer jobs, days, samples or paths. "
    "Finished runs are in the run cache."
)
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, KEPT_BYTES = -1, -3, 64 * 2**20
_is_ours = False


def tune_process() -> None:
    """For a process of our own, never a user's, and before NumPy is imported."""
    global _is_ours
    _is_ours = True
    # The arrays are too small to gain from threads, which would only spin.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Garbage is sought seldom. Old objects are still searched, so a finished model is freed.
    gc.set_threshold(100_000, 1, 1)
    # Left alone, Linux's allocator hands each large array back to the system, and faults the next one in afresh.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_MMAP_THRESHOLD, KEPT_BYTES // 2)
        mallopt(M_TRIM_THRESHOLD, KEPT_BYTES)


@contextmanager
def importing() -> Iterator[None]:
    """Imports make many objects and no garbage, so a process of our own searches them neither now nor later."""
    if not (_is_ours and gc.isenabled()):
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def import_pyomo() -> None:
    """Empty modules stand in for `UNUSED` and `FORTRAN` meanwhile. Whatever asks for one later gets the real one."""
    if "pyomo" in sys.modules:
        return
    with importing():
        numpy, _ = import_module("numpy"), import_module("scipy")
        absent = {name: ModuleType(name) for name in (*UNUSED, FORTRAN) if name not in sys.modules}
        sys.modules.update(absent)
        if FORTRAN in absent:
            vars(numpy)["f2py"] = absent[FORTRAN]
        try:
            import_module("pyomo.common.dependencies")
        finally:
            for name in absent:
                del sys.modules[name]
            if FORTRAN in absent:
                del vars(numpy)["f2py"]
        import_module("pyomo.core")
