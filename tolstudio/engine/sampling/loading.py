"""Loading the compiled kernels on a thread of their own, so that waiting for them can be cancelled."""

import threading
from concurrent.futures import Future, wait

from tolstudio.engine.progress import Progress

_lock = threading.Lock()
_loaded: Future[None] = Future()


def _import_kernels() -> None:
    try:
        from tolstudio.engine.assembly import best_fit_kernel  # noqa: F401
        from tolstudio.engine.sampling import interpreter, streams, tally  # noqa: F401
    except BaseException as error:
        _loaded.set_exception(error)
    else:
        _loaded.set_result(None)


def load_kernels(progress: Progress) -> None:
    """Return once the kernels are ready. If the caller is cancelled first, the loading still goes on."""
    with _lock:
        if not _loaded.running() and not _loaded.done():
            _loaded.set_running_or_notify_cancel()
            # Not a daemon: ending the process in the middle of a compilation can crash it.
            threading.Thread(target=_import_kernels, name="kernel-loader", daemon=False).start()
    while not wait([_loaded], timeout=0.005).done:
        progress.report(0.0, "Preparing Monte Carlo")
    _loaded.result()
