"""The page's files, as they ship in the package."""

import re
from functools import cache
from importlib.resources import files

from service.page.assumed import assumed_script
from service.page.catalogue import Language, messages_script
from service.page.countries import countries_script

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(.+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:async )?\w+ (\w+))", re.MULTILINE)


def template(name: str) -> str:
    return files("service.page").joinpath(name).read_text("utf-8")


@cache
def static_files() -> dict[str, str]:
    folder = files("service.page").joinpath("static")
    shipped = {file.name: file.read_text("utf-8") for file in folder.iterdir()}
    return shipped | {
        "assumed.js": assumed_script(),
        "countries.js": countries_script(),
        "messages.js": messages_script("ja"),
    }


@cache
def served_files() -> dict[str, str]:
    """The page asks for one script, where its modules would take sixty requests."""
    return static_files() | {"whole.js": as_one_script("page.js", "ja")}


def as_one_script(entry: str, language: Language = "en") -> str:
    """A module after all that it imports. Each keeps a scope of its own, as in a browser."""
    sources = static_files() | {"messages.js": messages_script(language)}
    bodies: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in bodies:
            source = sources[name]
            for _, imported in _IMPORT.findall(source):
                add(imported)
            body = _EXPORT.sub("", _IMPORT.sub(r'const \1 = MODULES["\2"];\n', source))
            exported = ", ".join(_EXPORT.findall(source))
            bodies[name] = (
                f'MODULES["{name}"] = (() => {{\n{body}\nreturn {{ {exported} }};\n}})();'
            )

    add(entry)
    return "\n".join(["const MODULES = {};", *bodies.values()])
