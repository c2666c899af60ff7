"""The decorators that turn a Python function into a cached numba kernel."""

import atexit
import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from prefmoo_lite._interrupt import abandoned_work, in_background


def kernel(function: Callable[..., Any]) -> Any:
    """Compile ``function`` on first use, and keep the machine code for later processes."""
    return _compile(function, _nrt=True, forceinline=False)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates no array: it skips numba's reference counting, and is inlined."""
    return _compile(function, _nrt=False, forceinline=True, no_cfunc_wrapper=True)


def pointer_kernel(function: Callable[..., Any]) -> Any:
    """A lean kernel that can be passed to another as an argument, and takes longer to compile."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        # As in compiled code, whole numbers wrap round and 0 / 0 is NaN, without a warning.
        return np.errstate(all="ignore")(function)
    for name in ("_nrt", "no_cfunc_wrapper"):
        if not _takes_option(name):
            options.pop(name, None)
    root = _cache_root()
    compiler = numba.njit(cache=root is not None, error_model="numpy", nogil=True, **options)
    folder, usual = None, numba.config.CACHE_DIR
    if root is not None:
        # numba notices an edit only in a kernel's own file. Naming the folder after every file
        # that the kernel can reach keeps it from outliving an edit to what it calls.
        sources = sorted(_reachable_sources(function.__globals__, {__file__}))
        digest = hashlib.sha256(b"".join(_source_digest(path) for path in sources)).hexdigest()
        folder = root / digest[:16]
    numba.config.CACHE_DIR = str(folder or usual)
    try:
        compiled = compiler(function)
    except (OSError, RuntimeError):  # the folder cannot be made
        compiled = numba.njit(error_model="numpy", nogil=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = usual
    compiled.compile = partial(_compile_with_care, compiled.compile, function.__name__, folder)
    return compiled


def _compile_with_care(compile_for: Any, name: str, folder: Path | None, signature: Any) -> Any:
    """Compiling takes seconds, and must outlive an interrupt and a damaged or full cache."""

    if isinstance(signature, tuple):
        # Otherwise each constant that a caller passes would get a copy of its own.
        signature = tuple(map(numba.types.unliteral, signature))

    def attempts() -> Any:
        # One failure may come from reading the cache, and one from writing it.
        for _ in range(2 if folder else 0):
            try:
                return compile_for(signature)
            except NumbaError:
                raise
            except Exception:
                for path in folder.glob(f"*/*.{name}-*") if folder else ():
                    with suppress(OSError):
                        path.unlink()
        return compile_for(signature)

    # A thread that holds the lock would wait for ever on another.
    return in_background(not global_compiler_lock.is_locked(), attempts)


@atexit.register
def _wait_for_the_compiler() -> None:
    """LLVM crashes if the process ends under it, as it may soon after an interrupt."""
    if abandoned_work():
        global_compiler_lock.acquire()


@cache
def _takes_option(name: str) -> bool:
    """For options that are private to numba. Without them, lean kernels are slower and as right."""
    options = getattr(getattr(numba.core, "cpu", None), "CPUTargetOptions", None)
    return hasattr(options, name)


def _reachable_sources(namespace: dict[str, Any], found: set[str]) -> set[str]:
    found.add(namespace["__file__"])
    for value in list(namespace.values()):
        if is_jitted(value) and value.py_func.__globals__["__file__"] not in found:
            _reachable_sources(value.py_func.__globals__, found)
    return found


@cache
def _source_digest(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest()


@cache
def _cache_root() -> Path | None:
    """A writable folder outside the install, or None: kernels then compile in each process."""
    try:
        base = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
        root = Path(base or Path.home() / ".cache") / "prefmoo-lite"
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except (OSError, RuntimeError):
        return None
    return root
