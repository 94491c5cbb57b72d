"""Life expectancy and the chances of reaching each age."""

import math

import numpy as np

from actuarial.annuities import streams_from
from service.core.calculation import Calculation, Figures, Percent, Plain, Years
from service.core.models import Age
from service.tables.life_table_fields import LifeUsed, PartnerInput, RequiredLife
from service.tables.lives import LifeReader

# Rows stop once fewer than this share are left.
_LAST_SHOWN = 1e-4


class SurvivalRequest(RequiredLife):
    """One life or two."""

    age: Age
    """The person's age in years."""
    partner: PartnerInput | None = None
    """Adds the couple's joint figures."""


class SurvivalRow(Figures):
    """The chances of being alive after so many years."""

    years: Plain
    """From today."""
    age: Plain
    """The person's age then."""
    person: Percent
    """The chance that the person is alive."""
    partner: Percent | None
    """The chance that the partner is."""
    both: Percent | None
    """The chance that both are."""
    either: Percent | None
    """The chance that at least one is."""


class SurvivalResponse(Calculation):
    """How long the lives may last."""

    life_expectancy: Years
    """The person's further years, on average."""
    years_to_first_death: Years | None
    """For a couple, on average."""
    years_to_last_death: Years | None
    """For a couple, on average."""
    one_in_ten_age: Years
    """The age that the person has one chance in ten of reaching."""
    rows: list[SurvivalRow]
    """Year by year, until fewer than one in 10,000 are left."""
    lives: list[LifeUsed]
    """The person, then any partner."""
    assumptions: SurvivalRequest
    """The request with its defaults."""


def survival(request: SurvivalRequest) -> SurvivalResponse:
    """Life expectancy and the chance of reaching each age, for one life or a couple."""
    reader = LifeReader(request)
    lives = reader.lives(request.age, "age", request.partner)
    person, partner = lives.person, lives.partner
    years = np.arange(math.ceil(lives.knots[-1]) + 1.0)
    years = years[lives.share_paid(years) >= _LAST_SHOWN]
    columns = {"years": years, "age": request.age + years, "person": person.survival(years)}
    one_in_ten = request.age + float(np.interp(-0.1, -person.alive, person.knots))
    summary = (
        f"At {request.age:g}, expect to live to {request.age + person.expectancy():.1f}; "
        f"one in ten reaches {one_in_ten:.1f}."
    )
    first_death = last_death = None
    if partner is not None:
        columns["partner"] = partner.survival(years)
        columns |= {"both": lives.both_alive(years), "either": lives.share_paid(years)}
        first_death = float(streams_from(np.zeros(1), lives.both_alive, lives.knots, 0.0)[0])
        last_death = person.expectancy() + partner.expectancy() - first_death
        summary += f" One of the couple will be alive for {last_death:.1f} years on average."
    return SurvivalResponse(
        summary=summary,
        life_expectancy=person.expectancy(),
        years_to_first_death=first_death,
        years_to_last_death=last_death,
        one_in_ten_age=one_in_ten,
        rows=SurvivalRow.from_columns(**columns),
        lives=reader.used,
        warnings=reader.warnings,
        assumptions=request,
    )
