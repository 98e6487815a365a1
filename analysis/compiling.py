"""The one way that this package hands a loop to numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function, *, fastmath: bool = True) -> _Function:
    """The function as machine code that frees the GIL, cached on disk wherever that is possible.

    fastmath: turn it off for a loop that meets infinities or needs exact rounding.
    """
    from numba import njit

    options = {"nogil": True, "fastmath": fastmath, "error_model": "numpy"}
    try:
        kernel = njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can hold the cache
        return cast(_Function, njit(**options)(function))
    # numba saves at the first call, and lets a full disk end that call. It has no option for this.
    if cache := getattr(kernel, "_cache", None):
        cache.save_overload = _despite_disk_errors(cache.save_overload)
    return cast(_Function, kernel)


def _despite_disk_errors(save: Callable[..., None]) -> Callable[..., None]:
    def try_to_save(*arguments: object) -> None:
        with suppress(OSError):
            save(*arguments)

    return try_to_save
