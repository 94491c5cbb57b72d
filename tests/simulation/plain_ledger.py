"""One household's accounts, a year at a time, as docs/accounts.md describes them.

A test oracle, which shares no code with the product. It reads a scenario's own JSON. There is no
inflation and no medical cost. Pensions start unchanged at `claim_ages`, annuities are level and
on one life, and the yield curve is flat.
"""

import itertools
import math
from dataclasses import dataclass, field

from tests.simulation import plain_japan, plain_uk

COUNTRIES = {"japan-2026": plain_japan, "uk-2026": plain_uk}
USUAL_ORDER = ["allowances", "cash", "taxable", "basic_rate_pot", "tax_free", "pension_pot"]
KINDS = ["cash", "taxable", "tax_free", "pension_pot"]
TRIFLE = 1e-6


@dataclass
class Account:
    name: str
    kind: str
    balance: float
    cost: float
    owner: int | None
    survivor_share: float = 1.0
    opens_in: int = 0
    tax_free_share: float = 0.0
    inherited: bool = False
    untaxed: bool = False
    bears_tax: bool = False  # On dividends and gains.
    lump_sum_share: float = 0.0
    membership_years: float = 0.0


@dataclass
class Income:
    """What one living person has in one year."""

    age: float
    married: bool = True
    widow: bool = False
    basic_pension: float = 0.0
    state_pension: float = 0.0
    pension: float = 0.0  # All that is taxed as one.
    pay: float = 0.0
    interest: float = 0.0
    dividends: float = 0.0
    gains: float = 0.0
    annuity_payments: float = 0.0
    annuity_income: float = 0.0  # The taxed share of those bought from savings.
    pots: float = 0.0
    drawn_from_pots: float = 0.0
    lump_sums: list = field(default_factory=list)


class Ledger:
    def __init__(self, scenario, claim_ages, purchases, years_lived=None, bond_yield=0.0):
        self.scenario, self.people, self.claim_ages = scenario, scenario["people"], claim_ages
        self.country = COUNTRIES[scenario["public_pension"]["rules"]]
        self.years_lived = years_lived or [scenario["years"]] * len(self.people)
        self.bond_yield, self.year, self.debt = bond_yield, 0, 0.0
        order = scenario.get("draw_order", USUAL_ORDER)
        self.order = order + [kind for kind in KINDS if kind not in order]
        self.accounts = [self.opened(given) for given in scenario["accounts"]]
        if not self.of_kind("taxable") + self.of_kind("cash"):
            self.accounts.append(Account("spare_cash", "cash", 0.0, 0.0, None))
        self.overflow = (self.of_kind("taxable") + self.of_kind("cash"))[0]
        self.cap_left = [self.country.TAX_FREE_CAP for _ in self.people]
        self.start_year()
        self.buy(purchases)

    def opened(self, given):
        owner, balance = given.get("person"), given["balance"]
        name = given.get("name", given["kind"] + ("" if owner is None else f"_{owner}"))
        account = Account(name, given["kind"], balance, balance - given.get("gains", 0), owner)
        account.bears_tax = account.kind == "taxable"
        account.survivor_share = given.get("survivor_share", 1.0)
        if account.kind == "pension_pot":
            access_age = given.get("access_age", self.country.ACCESS_AGE)
            account.opens_in = max(0, math.ceil(access_age - self.people[owner]["age"]))
            account.tax_free_share = given.get("tax_free_share", self.country.TAX_FREE_SHARE)
            account.membership_years = given.get("membership_years", 0)
            account.lump_sum_share = given.get("lump_sum_share", "membership_years" in given)
        return account

    def of_kind(self, kind):
        return [one for one in self.accounts if one.kind == kind and one.opens_in <= self.year]

    def wealth(self):
        return sum(one.balance for kind in KINDS for one in self.of_kind(kind)) - self.debt

    def start_year(self):
        married = self.scenario["public_pension"].get("married", True)
        self.incomes = {
            who: Income(one["age"] + self.year, married) for who, one in enumerate(self.people)
        }
        self.drawn, self.saved = {}, {}

    def earn(self, owner, kind, amount):
        """What is joint is taxed half on each."""
        earners = [self.incomes[owner]] if owner in self.incomes else list(self.incomes.values())
        for one in earners:
            setattr(one, kind, getattr(one, kind) + amount / len(earners))

    # Moving money.

    def take(self, account, amount):
        if amount <= 0:
            return 0.0
        sold = amount / account.balance
        if account.bears_tax:
            self.earn(account.owner, "gains", sold * max(0, account.balance - account.cost))
        account.cost -= sold * account.cost
        account.balance -= amount
        self.drawn[account.name] = self.drawn.get(account.name, 0) + amount
        return amount

    def tax_free_part(self, pot, amount):
        return amount if pot.untaxed else min(pot.tax_free_share * amount, self.cap_left[pot.owner])

    def draw(self, account, amount):
        if account.kind == "pension_pot":
            free = self.tax_free_part(account, amount)
            self.cap_left[account.owner] -= 0 if account.untaxed else free
            self.earn(account.owner, "pension", amount - free)
            self.earn(account.owner, "drawn_from_pots", amount)
        return self.take(account, amount)

    def pay_in(self, account, amount):
        account.balance += amount
        account.cost += amount
        self.saved[account.name] = self.saved.get(account.name, 0) + amount

    # Today's purchases.

    def buy(self, purchases):
        before = {one.name: one.balance for one in self.accounts}
        self.annuities, self.ladders, price = [], [], 0.0
        for name, units in purchases.items():
            if name.startswith("ladder_"):
                self.ladders.append((units, int(name.removeprefix("ladder_").removesuffix("y"))))
                continue
            product = next(one for one in self.scenario["products"] if one["name"] == name)
            self.annuities.append((product, units))
            if product.get("source") == "pension_pot":
                self.buy_from_pots(product["person"], units * product["price"])
            else:
                price += units * product["price"]
        price += self.ladders_worth(0)
        left, from_taxed = price, 0.0
        for kind in self.order:
            accounts = self.of_kind(kind) if kind != "pension_pot" else []
            if held := sum(one.balance for one in accounts):
                paid = sum(self.take(one, min(left / held, 1) * one.balance) for one in accounts)
                left -= paid
                from_taxed += paid if kind != "tax_free" else 0
        self.ladders_taxed_share = from_taxed / price if price else 0
        self.first_gains = {who: one.gains for who, one in self.incomes.items()}
        self.paid_from = {
            one.name: before[one.name] - one.balance
            for one in self.accounts
            if one.balance != before[one.name]
        }

    def buy_from_pots(self, who, price):
        pots = [one for one in self.of_kind("pension_pot") if one.owner == who]
        can_spend = sum(one.balance * (1 - one.tax_free_share) for one in pots)
        for pot in pots:
            taken = pot.balance * price / can_spend
            cash = self.tax_free_part(pot, taken)
            self.take(pot, taken * (1 - pot.tax_free_share) + cash)
            self.cap_left[who] -= cash
            self.pay_in(self.overflow, cash)

    def ladders_worth(self, year):
        """At the start of a year."""
        return sum(
            payment / (1 + self.bond_yield) ** wait
            for payment, term in self.ladders
            for wait in range(1, term - year + 1)
        )

    def taxed_share(self, product):
        person = self.people[product["person"]]
        table = self.scenario["mortality"]["life_tables"][person["sex"]]
        chances = table["death_probabilities"][person["age"] - table["first_age"] :]
        expected = product["payment"] * self.country.expected_payments(person, chances)
        return self.country.annuity_income_share(product["price"] / expected)

    # The steps of a year.

    def pass_on(self):
        for who, lived in enumerate(self.years_lived):
            if lived > self.year:
                continue
            del self.incomes[who]
            for one in [one for one in self.accounts if one.owner == who]:
                one.balance *= one.survivor_share
                one.cost *= one.survivor_share
                one.owner, one.opens_in, one.inherited = 1 - who, 0, True
                self.country.inherit(one, self.people[who]["age"] + lived)

    def grow(self, market_return, expected_return):
        earned = -self.debt * self.scenario["debt_interest_rate"]
        self.debt -= earned
        for one in self.accounts:
            rate = self.scenario["cash_interest_rate"] if one.kind == "cash" else market_return
            if one.kind == "cash":
                self.earn(one.owner, "interest", rate * one.balance)
            if one.bears_tax:
                dividends = one.balance * max(0, min(self.country.PAYOUT_YIELD, expected_return))
                self.earn(one.owner, "dividends", dividends)
                one.cost += dividends
            earned += rate * one.balance
            one.balance *= 1 + rate
            if one.kind == "pension_pot":
                self.earn(one.owner, "pots", one.balance)
        return earned

    def lump_sums(self):
        paid = 0.0
        for pot in self.of_kind("pension_pot"):
            if pot.lump_sum_share:
                amount = self.take(pot, pot.lump_sum_share * pot.balance)
                self.incomes[pot.owner].lump_sums.append((amount, pot.membership_years))
                paid, pot.lump_sum_share = paid + amount, 0
        return paid

    def pensions(self):
        paid = 0.0
        for who, one in self.incomes.items():
            person = self.people[who]
            if one.age >= self.claim_ages[who]:
                one.basic_pension = person["basic_pension"]
                one.state_pension = one.basic_pension + person.get("employee_pension", 0)
            one.pension += one.state_pension
            paid += one.state_pension
            if len(self.incomes) < len(self.people):
                one.widow = person["sex"] == "female"
                paid += self.country.survivors_pension(person, self.people[1 - who])
        return paid

    def other_income(self):
        paid = 0.0
        for job in self.scenario.get("cash_flows", []):
            if (one := self.incomes.get(job["person"])) and one.age < job["to_age"]:
                one.pay += job["amount"]
                paid += job["amount"]
        for product, units in self.annuities:
            if one := self.incomes.get(product["person"]):
                payment = units * product["payment"]
                one.annuity_payments += payment
                if product.get("source") == "pension_pot":
                    one.pension += payment
                else:
                    one.annuity_income += payment * self.taxed_share(product)
                paid += payment
        interest = self.bond_yield * self.ladders_worth(self.year)
        self.earn(None, "interest", self.ladders_taxed_share * interest)
        return paid + sum(payment for payment, term in self.ladders if self.year < term)

    def spending(self, opening_wealth):
        share = self.scenario["survivor_cost_ratio"] if len(self.incomes) < len(self.people) else 1
        cost, years = share * self.scenario["living_cost"], self.scenario["years"]
        threshold = share * self.scenario.get("flexible_below", 0) * (1 - self.year / years)
        most = self.scenario.get("flexible_share", 0) * cost
        return cost - min(max(threshold - opening_wealth, 0), most)

    def within_room(self, room_of):
        """What each open pot could give, as they use up their owner's room in the order listed."""
        rooms = {who: room_of(one) - TRIFLE for who, one in self.incomes.items()}
        offers = []
        for pot in self.of_kind("pension_pot"):
            room = max(0, rooms[pot.owner])
            most = min(room / (1 - pot.tax_free_share), room + self.cap_left[pot.owner])
            amount = pot.balance if pot.untaxed else min(pot.balance, most)
            rooms[pot.owner] -= amount - self.tax_free_part(pot, amount)
            offers.append((pot, amount))
        return offers

    def after_tax(self, account, amount, times):
        """What a draw is reckoned to bring, before the household is assessed on it."""
        if account.kind == "pension_pot":
            taxed = amount - self.tax_free_part(account, amount)
            return (amount - self.country.POT_GROSS_UP * taxed) / times
        if account.bears_tax and not self.country.GAINS_GROSS_UP:
            return amount / times
        if account.bears_tax:
            return amount - self.country.GAINS_GROSS_UP * max(0, amount - account.cost)
        return amount

    def use_allowances(self):
        offers = self.within_room(self.country.untaxed_room) if "allowances" in self.order else []
        return sum(self.draw(pot, amount) for pot, amount in offers if not pot.untaxed)

    def cover(self, lacking, has_benefits, times):
        total = 0.0
        for step in self.order:
            offers = [(one, one.balance) for one in self.of_kind(step)]
            if step == "basic_rate_pot" and not has_benefits:
                offers = self.within_room(self.country.basic_rate_room)
            could_give = sum(self.after_tax(one, amount, times) for one, amount in offers)
            if could_give > 0 and lacking > TRIFLE:
                share = min(1, lacking / could_give)
                total += sum(self.draw(one, share * amount) for one, amount in offers)
                lacking -= share * could_give
        return total

    def shelters_of(self, who):
        return [one for one in self.of_kind("tax_free") if one.owner == who and not one.inherited]

    def save(self, surplus, held_at_cost):
        for who in self.incomes:
            if own := self.shelters_of(who):
                room = self.country.LIFETIME_LIMIT - held_at_cost[who]
                amount = max(0, min(surplus, self.country.YEARLY_LIMIT, room))
                self.pay_in(own[0], amount)
                surplus -= amount
        self.pay_in(self.overflow, surplus)

    def live_a_year(self, market_return, expected_return):
        opening_wealth = self.wealth()
        self.start_year()
        self.pass_on()
        for who, gains in self.first_gains.items() if self.year == 0 else ():
            self.earn(who, "gains", gains)
        capital = sum(one.balance for one in self.accounts if one.kind != "pension_pot")
        capital += self.ladders_worth(self.year)
        held_at_cost = {who: sum(one.cost for one in self.shelters_of(who)) for who in self.incomes}
        returns = self.grow(market_return, expected_return)
        pensions, spending = self.pensions(), self.spending(opening_wealth)
        in_hand = self.lump_sums() + pensions + self.other_income() - spending - self.debt

        for attempt in itertools.count():
            household = list(self.incomes.values())
            tax, insurance, benefits = self.country.assess(household, self.year, capital)
            left = in_hand + benefits - tax - insurance
            drawn = self.use_allowances() if attempt == 0 and not benefits else 0.0
            drawn += self.cover(-left - drawn, benefits > 0, times=2**attempt)
            if not drawn:
                break
            in_hand += drawn
        self.debt = max(0, -left)
        self.save(max(0, left), held_at_cost)
        books = {
            "gross_pension": pensions,
            "benefits": benefits,
            "tax": tax,
            "social_insurance": insurance,
            "returns": returns,
            "drawn": self.drawn,
            "saved": self.saved,
            "balances": {one.name: one.balance for one in self.accounts},
            "wealth": self.wealth(),
        }
        self.year += 1
        return books

    def run(self, returns, expected_return):
        """Each year's books, while anyone is alive."""
        years = min(max(self.years_lived), self.scenario["years"])
        return [self.live_a_year(one, expected_return) for one in returns[:years]]
