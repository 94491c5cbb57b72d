"""The rules that a scenario may name, and the defaults that come with each."""

from typing import Annotated, Any

from pydantic import Discriminator, Tag

from service.scenario.countries.custom import CustomPensionInput
from service.scenario.countries.japan import Japan2026PensionInput, PublicPensionInput
from service.scenario.countries.uk import UkPensionInput

_BY_NAME: dict[str, type[PublicPensionInput | UkPensionInput | CustomPensionInput]] = {
    "japan-2018": PublicPensionInput,
    "japan-2026": Japan2026PensionInput,
    "uk-2026": UkPensionInput,
    "custom": CustomPensionInput,
}
_MORTALITY_SOURCES = {"lee_carter", "life_table", "life_tables"}


def _name(value: Any) -> str | None:
    name = (
        value.get("rules", "japan-2018")
        if isinstance(value, dict)
        else getattr(value, "rules", "japan-2018")
    )
    return name if isinstance(name, str) and name in _BY_NAME else None


PensionChoice = Annotated[
    Annotated[PublicPensionInput, Tag("japan-2018")]
    | Annotated[Japan2026PensionInput, Tag("japan-2026")]
    | Annotated[UkPensionInput, Tag("uk-2026")]
    | Annotated[CustomPensionInput, Tag("custom")],
    Discriminator(
        _name,
        custom_error_type="refused",
        custom_error_message="unknown rules",
        custom_error_context={"field": "rules", "cause": f"should be one of {', '.join(_BY_NAME)}"},
    ),
]


def with_country_defaults(scenario: dict[str, Any]) -> dict[str, Any]:
    """A raw scenario, with what its rules default differently from Japan's in 2018."""
    name, filled = _name(scenario.get("public_pension")), dict(scenario)
    for field, default in (_BY_NAME[name].scenario_defaults if name else {}).items():
        given = scenario.get(field)
        if isinstance(default, dict) and isinstance(given, dict):
            if field == "mortality" and _MORTALITY_SOURCES & set(given):
                default = {"start_year": default["start_year"]}
            # A null asks for the default, as leaving the field out does.
            filled[field] = (
                default
                | given
                | {key: default[key] for key in default if given.get(key, 0) is None}
            )
        elif given is None:
            filled[field] = default
    return filled
