"""The decorators that turn a Python function into a numba kernel."""

import atexit
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import codegen, compiler, registry
from numba.core.compiler_lock import global_compiler_lock

from prefmoo_lite._interrupt import abandoned_work, in_background
from prefmoo_lite._kernels import plain_first
from prefmoo_lite._kernels.cache import Cache

# numba's private steps that we replace. Without them, compiling takes about half as long again.
_STEPS = ("_optimize_final_module", "_get_module_for_linking")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile ``function`` on first use, and keep the machine code for later processes."""
    return _compile(function, lean=False, as_argument=False)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates no array: it skips numba's reference counting, and is inlined."""
    return _compile(function, lean=True, as_argument=False)


def pointer_kernel(function: Callable[..., Any], lean: bool = True) -> Any:
    """A kernel that can be passed to another as an argument.

    It is optimised by itself and again in each caller. That takes longer to compile, and makes a
    few loops faster.
    """
    return _compile(function, lean=lean, as_argument=True)


def _compile(function: Callable[..., Any], lean: bool, as_argument: bool) -> Any:
    if numba.config.DISABLE_JIT:
        # As in compiled code, whole numbers wrap round and 0 / 0 is NaN, without a warning.
        return np.errstate(all="ignore")(function)
    private = {"_nrt": not lean, "no_cfunc_wrapper": not as_argument}
    options = {"nopython": True, "nogil": True, "error_model": "numpy", "forceinline": False}
    options |= {name: value for name, value in private.items() if _takes_option(name)}
    if as_argument or not _can_compile_parts():
        whole = _Careful(function, targetoptions=options | {"forceinline": lean})
    else:
        whole = _Whole(function, targetoptions=options, pipeline_class=_WholeCompiler)
        options = options | {"forceinline": lean, "no_cpython_wrapper": True}
        whole.part = _Careful(function, targetoptions=options, pipeline_class=_PartCompiler)
    whole._cache = Cache(whole)
    return whole


class _Careful(registry.CPUDispatcher):
    def compile(self, signature: Any) -> Any:
        """Compiling takes seconds, and must outlive an interrupt."""
        plain_first.switch_to_kernels()
        if isinstance(signature, tuple):
            # Otherwise each constant that a caller passes would get a copy of its own.
            signature = tuple(map(numba.types.unliteral, signature))
        # A thread that holds the lock would wait for ever on another.
        return in_background(not global_compiler_lock.is_locked(), super().compile, signature)


class _Whole(_Careful):
    """A kernel as Python calls it. Another kernel calls its ``part`` instead.

    numba optimises every function and makes machine code of it, and then does both again within
    each caller. A part skips both steps, so the work is done once, for the outermost kernel.
    It keeps numba's quick first pass, without which MOEA/D's loop is up to 8% slower.
    """

    part: _Careful

    @property
    def _numba_type_(self) -> Any:
        self._cache.note_the_source()
        return self.part._numba_type_


class _WholeLibrary(codegen.JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and function.linkage in ("", "external"):
                # Or the wrapper that Python calls would get a second copy of the kernel.
                function.attributes.add("noinline")
        super().add_ir_module(module)


class _PartLibrary(codegen.JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps a copy for the callers
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # LLVM makes no machine code of these


class _WholeCompiler(compiler.Compiler):
    library: type = _WholeLibrary

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = self.library(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()


class _PartCompiler(_WholeCompiler):
    library = _PartLibrary


def _can_compile_parts() -> bool:
    return all(hasattr(codegen.JITCodeLibrary, step) for step in _STEPS)


@cache
def _takes_option(name: str) -> bool:
    """For options that are private to numba. Without them, lean kernels are slower and as right."""
    options = getattr(getattr(numba.core, "cpu", None), "CPUTargetOptions", None)
    return hasattr(options, name)


@atexit.register
def _wait_for_the_compiler() -> None:
    """LLVM crashes if the process ends under it, as it may soon after an interrupt."""
    if abandoned_work():
        global_compiler_lock.acquire()
