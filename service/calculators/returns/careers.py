"""A member's career under each version of a scheme, which the pension returns all start from."""

import math
from dataclasses import dataclass

from actuarial.life import Lives
from actuarial.returns.membership import Member
from actuarial.returns.schemes import CashFlows, Scheme
from service.calculators.returns.membership import Membership, ReformHistory, ReformInput
from service.calculators.returns.schemes import PersonalSchemeInput, SchemeInput, StateSchemeInput
from service.core.errors import Fault, InvalidInputError, reject, validate
from service.tables.lives import LifeReader, require_survivors


@dataclass(frozen=True)
class Version:
    """The scheme after `reform`, or as it began. Errors about it name `field`."""

    scheme: Scheme
    field: str
    reform: ReformInput | None = None

    @property
    def name(self) -> str:
        return self.reform.name if self.reform else "Original scheme"


@dataclass(frozen=True)
class Career:
    member: Member
    flows: CashFlows
    rate: float


class Careers:
    def __init__(self, request: Membership) -> None:
        self._request = request
        self._lives: dict[int, Lives] = {}
        self.reader = LifeReader(request)
        self.versions = [Version(self._build(request.scheme), "scheme")]
        terms = request.scheme
        for number, reform in enumerate(
            request.reforms if isinstance(request, ReformHistory) else []
        ):
            field = f"reforms[{number}].changes"
            terms = _reformed(terms, reform, field)
            self.versions.append(Version(self._build(terms), field, reform))
        if request.partner and request.conventions.joint_survival == "chained":
            self.reader.warnings.append(
                "The chained formula overstates a couple's survival, and so their return."
            )

    def under(self, version: Version, earnings: float) -> Career:
        member = self._member(version, earnings)
        flows = version.scheme.cash_flows(member)
        who = f"someone earning {earnings:,.10g}"
        if not flows.contributions.any():
            reject(
                f"{version.field}.contributions", f"take nothing from {who}, so there is no return"
            )
        if (flows.contributions >= earnings * member.wage_index).any():
            reject(f"{version.field}.contributions", f"take all the pay of {who}")
        if version.reform is None and not flows.pensions.any():
            self.reader.warnings.append(f"The scheme pays no pension to {who}.")
        rate = flows.rate_of_return()
        return Career(member, flows, -1.0 if rate is None else rate)

    def _build(self, terms: SchemeInput) -> Scheme:
        request, conventions = self._request, self._request.conventions
        delay = 0.5 if conventions.contribution_timing == "middle" else 0.0
        if isinstance(terms, PersonalSchemeInput):
            return terms.build(request.market.build(), request.risk_aversion, delay)
        lag = int(conventions.revalued_to == "last_working_year")
        return terms.build(request.earnings_growth, delay, lag)

    def _member(self, version: Version, earnings: float) -> Member:
        request, conventions = self._request, self._request.conventions
        pension_age, field = version.scheme.pension_age, f"{version.field}.pension_age"
        if pension_age <= request.entry_age:
            reject(field, f"must be after entry_age, {request.entry_age}")
        if conventions.alive_until_age is None:
            start, start_field = request.scheme.pension_age, "scheme.pension_age"
        elif conventions.alive_until_age == "pension_age":
            start, start_field = pension_age, field
        else:
            start, start_field = conventions.alive_until_age, "conventions.alive_until_age"
            if start < request.entry_age:
                reject(start_field, f"must be at least entry_age, {request.entry_age}")
        if start not in self._lives:
            self._lives[start] = self.reader.lives(start, start_field, request.partner)
        lives = self._lives[start]
        require_survivors(lives.person, max(pension_age - start, 0), field)
        last_age = conventions.last_age
        if last_age is None:
            last_age = start + math.ceil(lives.knots[-1])
        elif last_age < pension_age:
            reject("conventions.last_age", f"is before the pension age of {pension_age}")
        return Member(
            request.entry_age,
            earnings,
            request.earnings_growth,
            lives.person,
            lives.partner,
            start,
            last_age,
            conventions.joint_survival == "chained",
        )


def _reformed(terms: SchemeInput, reform: ReformInput, field: str) -> SchemeInput:
    """A change of `type` keeps only the fields that both kinds of scheme have."""
    kind = reform.changes.get("type", terms.type)
    model = StateSchemeInput if kind == "state" else PersonalSchemeInput
    if kind not in ("state", "personal"):
        reject(f"{field}.type", "should be 'state' or 'personal'")
    kept = {name: value for name, value in terms if name in model.model_fields}
    try:
        reformed: SchemeInput = validate(model, kept | reform.changes)  # type: ignore[assignment]
    except InvalidInputError as error:
        faults = (
            Fault(field=f"{field}.{item.field}", message=item.message) for item in error.faults
        )
        raise InvalidInputError(*faults) from None
    return reformed
