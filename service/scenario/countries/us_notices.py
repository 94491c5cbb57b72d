"""What an American household should know of the rules that were assumed or left out."""

from collections.abc import Iterator, Sequence

from actuarial.social_security.workers import RULES, month_in_words, name_of
from service.core.notices import Remark
from service.core.wording import whole_money
from service.scenario.accounts import AccountInput
from service.scenario.circumstances import CashFlowInput
from service.scenario.countries.us_people import (
    RULES_MONTH,
    US_2026,
    months_unclaimed,
    own_claiming,
    pia_of,
    plan_start,
    start_of,
    worker_of,
)
from service.scenario.household import PersonInput, called

_MEDICARE_AGE = US_2026["law"]["elderly_age"]
# Heirs' tax matters to the advice where traditional accounts hold this much.
_LARGE_POTS = 100_000
# Savings count as this much income a year, in judging whether a household's is low.
_SPENDING_RATE = 0.05
MEDICAID_COUNTED = Remark(
    "medicaid_counted",
    "Once savings are low, the plan counts on Medicaid for any care, and on a Medicare Savings "
    "Program for Part B's premium. Neither is automatic: apply to your state's Medicaid office.",
)


def remarks(
    people: Sequence[PersonInput], cash_flows: Sequence[CashFlowInput], money_unit: float
) -> Iterator[str]:
    cut = US_2026["stresses"]["pension_cut"]
    yield Remark(
        "trust_fund_assumed",
        "Benefits are counted in full. Unless Congress acts, they fall by about "
        f"{cut['share']:.0%} from {cut['year']}.",
        "stresses",
        cut=round(cut["share"], 2),
        year=cut["year"],
    )
    for number, person in enumerate(people):
        who, field = called(people, number), f"people[{number}]"
        yield from _of_age(people, number)
        if person.claimed_at is not None and person.has_pension:
            yield from _of_a_claim(people, number, money_unit)
        is_early = person.age < own_claiming(person).standard_age
        if is_early and any(_may_be_pay(one, number) for one in cash_flows):
            yield Remark(
                "earnings_test_left_out",
                f"If the income of {who} is pay, the earnings test may withhold benefits "
                "before full retirement age. Give it as pay to have that counted.",
                "cash_flows",
                'Give it gross, with "kind": "pay".',
                variant="before_full_age",
                who=number,
            )
        if person.claimed_at is None and person.has_pension and person.age > RULES["latest_age"]:
            yield Remark(
                "claim_overdue",
                f"Waiting past 70 adds nothing, so {who} should claim at once. The SSA can pay up "
                "to six months in arrears, which is not counted.",
                f"{field}.claimed_at",
                who=number,
            )
        if person.former_spouse and months_unclaimed(person.former_spouse) > 0:
            yield Remark(
                "deceased_taken_as_unclaimed",
                "We take the late spouse to have died without claiming. If their benefit had "
                "begun, the survivor's may be much lower.",
                f"{field}.former_spouse.claimed_at",
                "Give the age at which it began.",
            )
        if person.former_spouse and not person.former_spouse.death_month:
            yield Remark(
                "former_spouse_taken_to_live",
                f"If the former spouse dies, {who} can claim a survivor's benefit, which is about "
                "twice as large as a spouse's. That is not counted.",
                f"{field}.former_spouse",
                who=number,
            )
    alone = people[0]
    has_said = alone.former_spouse or alone.survivor_pension
    if len(people) == 1 and alone.claimed_at is None and not has_said:
        yield Remark(
            "may_have_spouses_record",
            "If you are widowed, or were divorced after ten years of marriage, say so: you may "
            "be able to claim on your spouse's record.",
            "people[0].former_spouse",
        )
    if young := [at for at, person in enumerate(people) if person.age < _MEDICARE_AGE]:
        whose = "" if len(young) == len(people) else f" for {called(people, young[0])}"
        yield Remark(
            "cover_before_medicare_left_out",
            f"Health insurance{whose} until Medicare starts at {_MEDICARE_AGE} is not counted, nor "
            "any subsidy for it. It can be a large cost: add it to your spending for those years.",
            "cash_flows",
            variant="one" if whose else None,
            who=young[0] if whose else None,
            age=_MEDICARE_AGE,
        )


def doubtful_pensions(people: Sequence[PersonInput], money_unit: float) -> Iterator[str]:
    """One small amount beside a large one may well be a year's."""
    amounts = {}
    for number, person in enumerate(people):
        amounts[f"people[{number}].basic_pension"] = person.basic_pension
        amounts[f"people[{number}].survivor_pension"] = person.survivor_pension
        if person.former_spouse:
            field = f"people[{number}].former_spouse.basic_pension"
            amounts[field] = person.former_spouse.basic_pension
    least = US_2026["plausible"]["least_basic_pension"] / money_unit
    code = "pension_looks_monthly" if max(amounts.values()) < least else "pension_looks_low"
    for field, amount in amounts.items():
        if 0 < amount < least:
            message = f"The benefit of {whole_money(amount, '$', money_unit)} is read as a year's."
            yield Remark(
                code,
                f"{message} If it is a month's, multiply it by 12.",
                field,
                variant="benefit",
                pension=amount,
            )


def account_remarks(accounts: Sequence[AccountInput], money_unit: float) -> Iterator[str]:
    if sum(one.balance for one in accounts if one.kind == "pension_pot") * money_unit > _LARGE_POTS:
        yield Remark(
            "heirs_tax_left_out",
            "What heirs get is before their income tax on traditional accounts. So drawing on "
            "those early, or converting them to Roth accounts, is somewhat "
            "better than it looks here.",
            "accounts",
        )


def access_remarks(
    people: Sequence[PersonInput], accounts: Sequence[AccountInput]
) -> Iterator[str]:
    rules = US_2026["accounts"]
    for number, account in enumerate(accounts):
        owner = account.person or 0
        is_usual = account.kind == "pension_pot" and account.access_age is None
        if is_usual and account.balance and people[owner].age < rules["access_age"]:
            yield Remark(
                "early_draws_penalised",
                f"Until {called(people, owner)} is 59½, a traditional account is drawn on last, "
                f"with a {rules['early_penalty']:.0%} penalty. There is none on the 401(k) of a "
                "job that was left in or after the year of turning 55, or on a series of equal "
                "payments under section 72(t).",
                f"accounts[{number}].access_age",
                "If either applies, give access_age.",
                who=owner,
                penalty=rules["early_penalty"],
            )


def low_income_remarks(
    people: Sequence[PersonInput],
    cash_flows: Sequence[CashFlowInput],
    wealth: float,
    money_unit: float,
) -> Iterator[str]:
    benefits = [_usual_benefit(one, people[-1 - at]) for at, one in enumerate(people)]
    lasting = (one.amount for one in cash_flows if one.kind != "spending" and one.to_age is None)
    income = (sum(benefits) + sum(lasting) + _SPENDING_RATE * wealth) * money_unit
    if income <= US_2026["law"]["help"]["income"][len(people) - 1]:
        yield Remark(
            "low_income_help_left_out",
            "On this income you may get help that is not counted: Supplemental Security Income "
            "(SSI) from 65, Medicaid or a Medicare Savings Program for medical bills, Extra Help "
            "with drugs, SNAP for food, and help with rent. Only Part B's premium and care are "
            "taken to be paid for you. Ask the SSA and your state's Medicaid office before you "
            "claim, as a larger benefit can cut that help.",
            "cash_flows",
            "Give any that you get as income.",
        )


def _usual_benefit(person: PersonInput, partner: PersonInput) -> float:
    """Roughly, on whichever record pays most."""
    former, share = person.former_spouse, RULES["spouse"]["share"]
    theirs = former.basic_pension * (1 if former.death_month else share) if former else 0.0
    spouses = share * partner.basic_pension
    return float(max(person.basic_pension, person.survivor_pension, theirs, spouses))


def _may_be_pay(flow: CashFlowInput, person: int) -> bool:
    return flow.kind == "income" and flow.person == person and flow.to_age is not None


def _of_age(people: Sequence[PersonInput], number: int) -> Iterator[str]:
    """Claims are chosen by the month, so an age that is some months out changes the advice."""
    person, who = people[number], called(people, number)
    if person.claimed_at is not None or person.age > RULES["latest_age"]:
        return
    if person.birth_date is None:
        yield Remark(
            "birth_date_assumed",
            f"The date of birth of {who} decides the full retirement age and the months of claims. "
            f"It is taken from an age of exactly {person.age:g} in "
            f"{month_in_words(RULES_MONTH + 1)}.",
            f"people[{number}].birth_date",
            variant="months",
            who=number,
            age=person.age,
            month=name_of(RULES_MONTH + 1),
        )
        return
    today = max(plan_start(people), RULES_MONTH)
    if abs(start_of(person) - today) > 1:
        exact = (today - worker_of(person).born) / 12
        yield Remark(
            "age_not_exact",
            f"We take {who} to be exactly {person.age:g}, as in "
            f"{month_in_words(start_of(person))}, "
            f"so the months of claims may be out. In {month_in_words(today)} the age is "
            f"{exact:.2f}.",
            f"people[{number}].age",
            "Give each age to the month.",
            who=number,
            age=person.age,
            month=name_of(start_of(person)),
            today=name_of(today),
            exact=round(exact, 2),
        )


def _of_a_claim(people: Sequence[PersonInput], number: int, money_unit: float) -> Iterator[str]:
    person, who, field = people[number], called(people, number), f"people[{number}]"
    yield Remark(
        "pia_worked_back",
        f"The benefit of {who} is read as their own as it is paid today, before Medicare's premium "
        f"and without any spouse's or survivor's part. That makes the benefit at full retirement "
        f"age, or PIA, ${pia_of(person) * money_unit:,.0f} a month.",
        f"{field}.basic_pension",
        who=number,
        pia=pia_of(person),
    )
    if person.age < RULES["latest_age"] - 1:
        yield Remark(
            "suspension_left_out",
            f"From full retirement age {who} could suspend the benefit, which then grows by 8% a "
            f"year until {RULES['latest_age']}. That is not compared.",
            f"{field}.claimed_at",
            who=number,
            age=RULES["latest_age"],
        )
