"""Everything that numba compiles into a function: its callees at any depth, and the constants that they read.

Code is known by its bytecode and constants by their values, so it makes no difference where a value came from:
another file, an environment variable or a data file. What cannot be described makes the function uncacheable.
"""

import dis
import enum
import functools
import hashlib
import os
import sys
import weakref
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic
from numba.core.typing.templates import builtin_registry

IMPLEMENTATIONS = "_implementations"
"""The attribute of a generic function that holds its meaning for each class."""

PRIMITIVES = ("general", "intrinsics", "jit", "lanes", "pipeline", "pointers")
"""The modules of this package that extend numba itself. They are not searched: every stamp covers their sources."""

# Their versions vouch for these.
_LIBRARIES = frozenset({"numba", "numpy", "llvmlite", *sys.stdlib_module_names})
_IMPORT = dis.opmap["IMPORT_NAME"]
_first_seen: "weakref.WeakKeyDictionary[FunctionType, str]" = weakref.WeakKeyDictionary()


class Reach:
    """What a function can reach when its arguments hold named tuples of the given classes.

    Attributes:
        dispatchers: The jitted functions among it, each after those that it calls.
    """

    def __init__(self, function: Callable[..., Any], classes: Iterable[type]) -> None:
        self.dispatchers: list[Any] = []
        self._lines: dict[Any, str] = {}
        self._classes: set[type] = set()
        self._generics: list[dict[type, Any]] = []
        self._overloads = _foreign_overloads(len(builtin_registry.globals) + len(builtin_registry.attributes))
        # Two closures of one function share a symbol, so the machine code of one could pass for the other's.
        self._known = not getattr(function, "__closure__", None)
        waiting, met = [function, *classes], set()
        try:
            while waiting:
                self._describe(waiting, ())
                waiting = [meaning for meaning in self._meanings() if meaning not in met]
                met.update(waiting)
        except (RecursionError, ValueError):  # a container that holds itself, or a closure's empty cell
            self._known = False

    @property
    def stamp(self) -> str | None:
        """A digest that changes whenever the machine code could; None if nothing can vouch for that code."""
        return digest(repr(sorted(self._lines.values())).encode()) if self._known else None

    def _meanings(self) -> list[Any]:
        """Only those for classes within reach, or the stamp would depend on which plugins were imported."""
        return [
            getattr(m, "py_func", m) for generic in self._generics for c, m in generic.items() if c in self._classes
        ]

    def _describe(self, value: Any, names: tuple[str, ...]) -> str:
        """A value as text, of which the code reads at most the attributes in `names`."""
        match value:
            case enum.Enum():
                return self._describe([type(value), value.name], ())
            case np.ndarray() | np.generic() if not value.dtype.hasobject:
                return f"{value.dtype!r} {value.shape} {value.strides} {digest(value.tobytes())}"
            case None | bool() | int() | float() | complex() | str() | bytes() | range() | slice() | np.dtype():
                return repr(value)
            case tuple() | list():
                return f"{self._describe(type(value), ())}{[self._describe(item, names) for item in value]}"
            case set() | frozenset():
                return repr(sorted(self._describe(item, names) for item in value))
            case dict():
                return self._describe(list(value.items()), names)
            case CodeType():
                parts = value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_exceptiontable
                self._known &= _IMPORT not in value.co_code[::2]
                return self._describe(parts, ())
            case ModuleType():
                return self._module(value, names)
            case type():
                return self._class(value)
            case Dispatcher():
                return self._dispatcher(value)
            case _Intrinsic():
                return self._describe(value._defn, ())
            case FunctionType() if not _is_library(value.__globals__.get("__name__")):
                return self._function(value)
        return self._library_object(value)

    def _function(self, function: FunctionType) -> str:
        code = function.__code__
        if function not in self._lines:
            self._lines[function] = ""
            names = tuple(sorted(set(_names(code))))
            read = {name: function.__globals__[name] for name in names if name in function.__globals__}
            cells = [cell.cell_contents for cell in function.__closure__ or ()]
            overloads = [found for key in (id(function), *names) for found in self._overloads.get(key, ())]
            parts = self._file(code.co_filename), code, function.__defaults__, function.__kwdefaults__, read, cells
            line = self._lines[function] = digest(self._describe([*parts, overloads], names).encode())
            # After a change in this process, numba may hold the function compiled with either value.
            self._known &= _first_seen.setdefault(function, line) == line
            if hasattr(function, IMPLEMENTATIONS):
                self._generics.append(getattr(function, IMPLEMENTATIONS))
        return f"{function.__module__}.{code.co_qualname}:{code.co_firstlineno}"

    def _dispatcher(self, dispatcher: Any) -> str:
        signatures = [] if dispatcher._can_compile else list(map(str, dispatcher.nopython_signatures))
        text = self._describe([dispatcher.py_func, dispatcher.targetoptions, dispatcher.locals, signatures], ())
        if dispatcher not in self.dispatchers:
            self.dispatchers.append(dispatcher)
        return text

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> str:
        members = {name: vars(module)[name] for name in names if name in vars(module)}
        if _is_library(module.__name__):
            overloads = [found for member in members.values() for found in self._overloads.get(id(member), ())]
            return self._describe([module.__name__, overloads], ())
        self._known &= "__getattr__" not in vars(module)
        # Modules may import each other, so each step down uses up a name.
        found = [(name, self._describe(m, tuple(n for n in names if n != name))) for name, m in members.items()]
        return f"{module.__name__}{found}"

    def _class(self, cls: type) -> str:
        name = f"{cls.__module__}.{cls.__qualname__}"
        if cls in self._classes or _is_library(cls.__module__) or issubclass(cls, BaseException):
            return name
        self._classes.update(base for base in cls.__mro__ if base is cls or hasattr(base, "_fields"))
        self._known &= issubclass(cls, tuple | enum.Enum)
        members = {key: member.value for key, member in getattr(cls, "__members__", {}).items()}
        layout = getattr(cls, "_fields", ()), getattr(cls, "_field_defaults", {}), [b.__name__ for b in cls.__mro__]
        self._lines[cls] = self._describe([name, members, layout], ())
        return name

    def _library_object(self, value: Any) -> str:
        """A function, a ufunc, a numba type and the like, which is known by its name."""
        home = getattr(value, "__module__", None) or type(value).__module__
        if isinstance(value, FunctionType | np.ufunc | type(len)):
            text = f"{home}.{value.__name__}"
        else:
            text = repr(value)
            # A wrapper, such as a `cfunc` or a vectorized function, hides code that is not the library's.
            self._known &= " at 0x" not in text and not hasattr(value, "__wrapped__")
        self._known &= _is_library(home)
        return self._describe([text, self._overloads.get(id(value), [])], ())

    def _file(self, path: str) -> str:
        """A function's file also holds its decorators. Code typed into a notebook has none."""
        if os.path.isfile(path):
            return file_digest(path)
        self._known = False
        return ""


def digest(content: bytes) -> str:
    """A short, stable name for some bytes."""
    return hashlib.sha256(content).hexdigest()[:20]


def file_digest(path: str | Path) -> str:
    """The digest of a file, which is read again only when it has changed."""
    status = os.stat(path)
    return _content_digest(path, status.st_mtime_ns, status.st_size)


@functools.cache
def _content_digest(path: str | Path, modified: int, size: int) -> str:
    return digest(Path(path).read_bytes())


def _is_library(module: str | None) -> bool:
    if module is None:
        return False
    return module.partition(".")[0] in _LIBRARIES or module in (f"{__package__}.{name}" for name in PRIMITIVES)


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that some code names, and so do the functions inside it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


@functools.lru_cache(1)
def _foreign_overloads(registered: int) -> dict[object, list[Any]]:
    """What plugins gave to numba's `overload`, by the function's id, and to its kin, by the attribute's name.

    Numba's registry only grows, so the answer holds while as many are `registered`.
    """
    templates = [(id(key), t) for key, kind in builtin_registry.globals for t in getattr(kind, "templates", ())]
    templates += [(getattr(template, "_attr", ""), template) for template in builtin_registry.attributes]
    found: dict[object, list[Any]] = {}
    for key, template in templates:
        function = getattr(template, "_overload_func", None)
        if isinstance(function, FunctionType) and not _is_library(function.__module__):
            found.setdefault(key, []).append(function)
    return found
