"""Compiled kernels are kept on disk, in files named by digests of everything that their machine code depends on.

numba's own cache keeps an index beside the code, and notices a change only in a kernel's own file. A kill between its
two writes, two writers at once, or a changed helper in another file can each leave it wrong. Here there is no index.
A file appears whole or not at all, and one that cannot be read is compiled again.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from uuid import uuid4

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import is_jitted

UNWRITABLE = "riemeans: the compiled kernels cannot be saved"
_DIGEST_BYTES = 32
_NAME_DIGITS = 10  # Of each digest in a file's name. On Windows a whole path may have only 259 characters.
_REASONS: set[str] = set()


class KernelCache(FunctionCache):
    """This caches one kernel, in the folder that numba chooses. It raises RuntimeError if none can be written."""

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.py_func)
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(OSError):
            content = self._file(signature, context.codegen()).read_bytes()
            checksum, code = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if hashlib.sha256(code).digest() == checksum:
                return self._impl.rebuild(context, pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not self._impl.check_cachable(compiled):
            return
        file = self._file(signature, compiled.codegen)
        code = dumps(self._impl.reduce(compiled))
        temporary = file.with_name(f"{uuid4().hex}.tmp")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(hashlib.sha256(code).digest() + code)
            temporary.replace(file)
        except OSError as error:
            # Windows cannot replace a file that another process is reading. `Path.exists` could raise here.
            if not os.path.exists(file):  # noqa: PTH110
                mention_unwritable(str(error))
            with suppress(OSError):
                temporary.unlink()
        with suppress(OSError):  # Another writer may have removed it first.
            for outdated in set(self._files("*")) - set(self._files(_code_digest(self._kernel))):
                outdated.unlink()

    def flush(self) -> None:
        for file in self._files("*"):
            file.unlink(missing_ok=True)

    @property
    def _stem(self) -> str:
        name = f"{self._kernel.py_func.__module__}.{self._kernel.__name__}.{sys.implementation.cache_tag}"
        return _digest(name)[:_NAME_DIGITS]

    def _file(self, signature: Any, codegen: Any) -> Path:
        variant = _digest(repr((signature, codegen.magic_tuple(), numba.__version__, np.__version__)))
        code = _code_digest(self._kernel)
        return Path(self.cache_path) / f"{self._stem}-{code[:_NAME_DIGITS]}-{variant[:_NAME_DIGITS]}.kernel"

    def _files(self, code: str) -> Iterator[Path]:
        return Path(self.cache_path).glob(f"{self._stem}-{code[:_NAME_DIGITS]}-*.kernel")


def mention_unwritable(reason: str) -> None:
    """Tell the user, the first time only, why every run will have to compile again."""
    if not _REASONS:
        advice = "so every run compiles them again. Name a writable folder with a short path in NUMBA_CACHE_DIR."
        print(f"{UNWRITABLE} ({reason}), {advice}", file=sys.stderr)
    _REASONS.add(reason)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


@cache
def _code_digest(kernel: Any) -> str:
    """Digest a kernel's code and options, with the helpers and constants that it uses from any file."""
    options = {name: sorted(value) if isinstance(value, set) else value for name, value in kernel.targetoptions.items()}
    function = kernel.py_func
    return _digest(repr([sorted(options.items()), function.__defaults__, *_parts(function.__code__, function)]))


def _parts(code: CodeType, function: Any) -> Iterator[Any]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _parts(constant, function)
        elif not (isinstance(constant, str) and constant == function.__doc__):
            yield constant
    scopes, package = [function.__globals__], function.__module__.partition(".")[0]
    for scope in scopes:
        for value in (scope[name] for name in code.co_names if name in scope):
            if is_jitted(value):
                yield _code_digest(value)
            elif isinstance(value, ModuleType):
                if value.__name__.partition(".")[0] == package and all(vars(value) is not seen for seen in scopes):
                    scopes.append(vars(value))
            elif not callable(value):
                yield value.tolist() if isinstance(value, np.ndarray) else value
