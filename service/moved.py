"""Released import paths that no longer match a file, and the import hook that serves them."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Each released module, and the modules that hold its names now. All are within `service`.
# When a module moves again, change its row here too: a row may not point at another row.
MOVED: dict[str, list[str]] = {
    "errors": ["core.errors"],
    "files.code_pages": ["core.code_pages"],
    "limits": ["core.limits"],
    "logs": ["core.logs"],
    "models.base": ["core.models"],
    "models.calculation": ["core.calculation"],
    "operation": ["core.operation"],
    "settings": ["core.settings"],
    "terminal_figures": ["core.terminal"],
    "text_input": ["core.text_input"],
    "wording": ["core.wording"],
}


class MovedModules(MetaPathFinder, Loader):
    """Imports an old path on demand, so that it costs nothing to a program that names none."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "service" or old not in MOVED:
            return None
        # A folder left behind by an upgrade, with only cached bytecode in it, has no origin.
        if (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _ReusedPath(name, spec.origin)
            return spec
        return ModuleSpec(name, self, is_package=not MOVED[old])

    def exec_module(self, module: ModuleType) -> None:
        homes = _homes(module)
        if len(homes) == 1:
            # The very same module, so that a patch made through the old path takes effect.
            sys.modules[module.__name__] = import_module(homes[0])
        else:
            _forward_missing_names(module)


class _ReusedPath(SourceFileLoader):
    """For a path that is still in use, as `service.plans` is, but no longer has all its names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward_missing_names(module)


def _homes(module: ModuleType) -> list[str]:
    return [f"service.{home}" for home in MOVED[module.__name__.removeprefix("service.")]]


def _forward_missing_names(module: ModuleType) -> None:
    def find(name: str) -> Any:
        if name == "__all__":  # Asked for by `import *`.
            spaces = map(vars, [module, *map(import_module, _homes(module))])
            return sorted({key for space in spaces for key in space if not key.startswith("_")})
        # `from package import child` asks for the attribute before it imports the child.
        is_child = PathFinder.find_spec(name, vars(module).get("__path__", []))
        if not name.startswith("__") and not is_child:
            for home in map(import_module, _homes(module)):
                if name in vars(home):
                    return vars(home)[name]
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = find
