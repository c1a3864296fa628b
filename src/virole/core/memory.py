"""Settings for the processes that are Virole's own."""

import atexit
import gc
import os

YOUNG_OBJECTS = 2_000_000
IN_A_SERVER = 100_000  # which must let go of each job's data


def collect_less_often(young: int = YOUNG_OBJECTS) -> None:
    """Traces and pages are many small objects that stay alive, which Python would walk over and over."""
    gc.set_threshold(young)
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)  # or it would spend half a second on them as the process ends


def one_thread_for_matrices() -> None:
    """Virole's are small, and numpy's idle threads spin on the other core. This must come before numpy is loaded."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
