"""Compiling loops with Numba, and keeping their machine code from one run to the next.

Numba's own cache has two faults. It fails where neither the package nor the home folder can be
written, and it serves stale code after an edit to a function or a constant in another file.
"""

import hashlib
import inspect
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.extending import overload, register_jitable

from simulation.engine import lanes, lowering

_Function = TypeVar("_Function", bound=Callable[..., Any])

# The last is there even under `docker run --read-only`.
_TEMPORARY_FOLDERS = ("/tmp", "/var/tmp", "/dev/shm")


# Without Numba's runtime a function cannot allocate, and so need not count references to arrays.
# Under NumPy's error model a division has no branch for zero.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(*, allocates: bool = False) -> Callable[[_Function], _Function]:
    """Compiles a function that Python calls. Other threads run while it does.

    With nowhere to write a cache, it is compiled anew in each process.
    """

    def compile_on_first_call(function: _Function) -> _Function:
        _digest_of_file(inspect.getfile(function))
        options = _OPTIONS | {"_nrt": allocates, "nogil": True, "no_cfunc_wrapper": True}
        dispatcher = numba.njit(**options)(function)
        if isinstance(dispatcher, Dispatcher) and (found := _cache_for(function)):
            dispatcher._cache = found
        return cast(_Function, dispatcher)

    return compile_on_first_call


def inlined(function: _Function) -> _Function:
    """Lets kernels call a function. Called from Python, it stays the plain function that it was."""
    _digest_of_file(inspect.getfile(function))
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


# For each class of `NamedTuple`, its own form of each hook.
_FORMS: dict[type, dict[Any, Any]] = {}


def hook(declared: _Function) -> _Function:
    """Declares a function of which each class of its first argument has a form of its own.

    That argument is a `NamedTuple`. So one kernel serves every country, and is compiled for each.
    """

    @wraps(declared)
    def call(terms: Any, *arguments: Any) -> Any:
        return _FORMS[type(terms)][call](terms, *arguments)

    @overload(call, jit_options=_OPTIONS | {"forceinline": True}, strict=False)
    def form_for(terms: Any, *arguments: Any) -> Any:
        return _FORMS[terms.instance_class][call]

    return cast(_Function, call)


def form_of(declared: Callable[..., Any], kind: type) -> Callable[[_Function], _Function]:
    """Makes a function the form that a `hook` takes for this class."""

    def register(function: _Function) -> _Function:
        _digest_of_file(inspect.getfile(function))
        _FORMS.setdefault(kind, {})[declared] = function
        return function

    return register


class _Cache(FunctionCache):
    """Numba's cache, keyed also by what the function takes from other files."""

    def _index_key(self, signature: Any, *arguments: Any) -> Any:
        kinds = (getattr(kind, "instance_class", object) for kind in signature)
        forms = [form for kind in kinds for form in _FORMS.get(kind, {}).values()]
        prints = map(_fingerprint, (self._py_func, *forms))
        return super()._index_key(signature, *arguments), *prints

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first loads all that its compiler needs, which takes half a second."""
        rtsys.initialize(context)
        with suppress(OSError):
            return self._load_overload(signature, context)

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError):  # A full disk costs only the next run's time.
            super().save_overload(*arguments)


def _cache_for(function: Callable[..., Any]) -> _Cache | None:
    config = numba.config
    given = config.CACHE_DIR
    try:
        for config.CACHE_DIR in _folders(given):
            with suppress(RuntimeError):  # Numba found no place that it can write.
                return _Cache(function)
        return None
    finally:
        config.CACHE_DIR = given


def _folders(given: str) -> Iterator[str]:
    """Numba's own choice, then a temporary folder that is ours alone, as a cache is code."""
    yield given
    for parent in filter(None, (os.environ.get("TMPDIR"), *_TEMPORARY_FOLDERS)):
        with suppress(OSError, AttributeError):  # Windows has no `getuid`.
            folder = Path(parent) / f"outlast-{os.getuid()}"
            folder.mkdir(mode=0o700, exist_ok=True)
            found = folder.lstat()
            if (found.st_uid, found.st_mode) == (os.getuid(), stat.S_IFDIR | 0o700):
                yield str(folder)


@cache
def _fingerprint(function: Any) -> str:
    """A digest of the function's file, and of every function, constant and tuple that it uses."""
    parts = [_digest_of_file(inspect.getfile(function)), *_OWN_DIGESTS]
    parts += [repr(getattr(kind, "_fields", "")) for kind in function.__annotations__.values()]
    for name in function.__code__.co_names:
        named = function.__globals__.get(name)
        named = named.py_func if isinstance(named, Dispatcher) else named
        if inspect.isfunction(named) and named is not function:
            parts.append(_fingerprint(named))
        elif isinstance(named, int | float | tuple):
            parts.append(repr(named))
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()


@cache
def _digest_of_file(name: str) -> str:
    """First asked for on import, so that an edit after that is not taken for the running code."""
    return hashlib.sha256(Path(name).read_bytes()).hexdigest()


_OWN_DIGESTS = [_digest_of_file(name) for name in (__file__, lanes.__file__, lowering.__file__)]
