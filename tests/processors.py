"""Environment variables that make this machine compute as another would."""

from numpy._core._multiarray_umath import __cpu_dispatch__, __cpu_features__

# The sets of vector instructions that NumPy has code for, and that this processor has.
IN_USE = [name for name in __cpu_dispatch__ if __cpu_features__[name]]
_AVX512 = [name for name in __cpu_dispatch__ if name == "X86_V4" or name.startswith("AVX512")]

NO_AVX512 = {"NPY_DISABLE_CPU_FEATURES": " ".join(_AVX512)}
NO_VECTOR_CODE = {"NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__)}
# Without these instructions, glibc takes other routines for sin, exp and pow.
OTHER_MATHS = NO_VECTOR_CODE | {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA"}


def vector_instructions():
    """The widest that NumPy uses in this process."""
    names = {"X86_V4": "AVX-512", "X86_V3": "AVX2"}
    return next((names[name] for name in names if name in IN_USE), " ".join(IN_USE) or "none")
