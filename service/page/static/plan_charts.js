// The charts of the recommended plan over the years, for the page and the report alike.

import { foldedTable } from "./blocks.js";
import { histogram, lineChart, stackedChart } from "./charts.js";
import { capitalised, chance, percent, plain } from "./format.js";
import { countryOf, countryWord, hasClaimToMake, moneyOf, namesOf } from "./household.js";
import { sentences, t } from "./language.js";
import { setAside } from "./plan_words.js";

const YEARS_BETWEEN_ROWS = 5;
const ACCOUNT_COLOURS = ["c1", "c2", "c3", "c4", "c6", "c7", "c8"];
// Means over fewer futures than this are mostly noise.
const LEAST_SURVIVAL = 0.02;
// A source that never pays this share of a year's spending would be a key without a bar.
const LEAST_SOURCE = 0.005;

const chanceSeen = (share) => (share ? chance(share) : t("none seen"));

function timeline({ assumptions: scenario, recommended: plan }) {
  const [first] = scenario.people;
  const names = namesOf(scenario, true);
  const couple = scenario.people.length > 1;
  const claims = scenario.people.flatMap((person, place) => {
    const basic = plan.claim_ages[place];
    const employee = plan.employee_claim_ages?.[place] ?? basic;
    const who = names[place];
    const all = couple ? t("{who} claims|marker", { who }) : t("Claim|marker");
    const rest = couple ? t("{who} claims the rest", { who }) : t("Claim the rest");
    const text = employee === basic ? all : rest;
    const at = first.age + Math.max(basic, employee) - person.age;
    return hasClaimToMake(scenario, person) ? [[at, text]] : [];
  });
  if (plan.survivor_claim_age) claims.push([plan.survivor_claim_age, t("Claim as a survivor")]);
  const together = couple && claims.length > 1 && Math.abs(claims[0][0] - claims[1][0]) < 1e-6;
  return {
    x: {
      title: couple ? t("Age of {who}", { who: namesOf(scenario)[0] }) : t("Age"),
      write: plain,
    },
    markers: together ? [[claims[0][0], t("Both claim")]] : claims,
    over: (...reads) => plan.by_year.map((year) => [year.ages[0], ...reads.map((of) => of(year))]),
    years: plan.by_year.filter(({ year }) => year === 1 || year % YEARS_BETWEEN_ROWS === 0),
    age: [t("Age"), (year) => year.ages.map(plain).join(" / ")],
  };
}

export function wealthFan(result) {
  const { x, markers, over, years, age } = timeline(result);
  const money = moneyOf(result.assumptions);
  // Ladders hold the same in every future, so adding them moves each percentile alike.
  const [p5, p25, p50, p75, p95] = ["p5", "p25", "p50", "p75", "p95"].map(
    (point) => (year) => year.wealth_percentiles[point] + year.safe_savings,
  );
  const { assumptions: scenario, recommended: plan } = result;
  const today = result.savings_today - plan.total_premium;
  const fromToday = (...reads) => [
    [scenario.people[0].age, ...reads.map(() => today)],
    ...over(...reads),
  ];
  const laddered = setAside(plan);
  const ladders = {
    name: t("Of that, set aside"),
    kind: "c2 dashed",
    points: [[scenario.people[0].age, laddered], ...over((year) => year.safe_savings)],
  };
  const spokenFor = t(
    "What is set aside is included. It is kept for later years, so falling below its dotted " +
      "line counts as running short.",
  );
  return lineChart({
    title: t("Savings over the years"),
    note: sentences(
      t(
        "After today's purchases, in futures where someone is still alive. Amounts are in each " +
          "year's own prices, so later ones buy less. One future in twenty is below the pale band.",
      ),
      laddered && spokenFor,
    ),
    x,
    y: { title: t("Savings"), write: money },
    bands: [
      { name: t("Nine futures in ten"), kind: "outer", points: fromToday(p5, p95) },
      { name: t("The middle half"), kind: "inner", points: fromToday(p25, p75) },
    ],
    lines: [{ name: t("Median"), points: fromToday(p50) }, ...(laddered ? [ladders] : [])],
    markers,
    numbers: foldedTable(
      t("Savings in figures"),
      [
        age,
        [t("Anyone alive"), "survival_probability", chance],
        [t("Alive and short"), "shortfall_probability", chanceSeen],
        [t("Worst 5% below"), p5, money],
        [t("Median"), p50, money],
        [t("Best 5% above"), p95, money],
        [t("Of each, set aside"), (year) => year.safe_savings || null, money],
      ],
      years,
    ),
  });
}

export function incomeAndSpending(result) {
  const { x, markers, over, years, age } = timeline(result);
  const money = moneyOf(result.assumptions);
  const hasOtherIncome = years.some(
    (year) => money(year.expected_income) !== money(year.expected_pension),
  );
  const charged = (statement) => statement && statement.tax + statement.social_insurance;
  const notes = [
    t("Averages over the futures where someone is alive, in each year's own prices."),
    setAside(result.recommended) && t("Income includes what the savings set aside pay out."),
    result.spending_rule && t("Spending is after any cuts."),
    t("Savings and their returns pay for any gap."),
  ];
  return lineChart({
    title: t("Income against spending"),
    note: sentences(notes),
    x,
    y: { title: t("A year|amount"), write: money },
    lines: [
      { name: t("Income|all"), kind: "c0", points: over((year) => year.expected_income) },
      { name: t("Spending|all"), kind: "c1", points: over((year) => year.expected_spending) },
      hasOtherIncome && {
        name: t("Of income, pensions after tax"),
        kind: "c2 dashed",
        points: over((year) => year.expected_pension),
      },
    ].filter(Boolean),
    markers,
    numbers: foldedTable(
      t("Income and spending in figures"),
      [
        age,
        [t("Pensions|received"), "expected_pension", money],
        [t("All income"), "expected_income", money],
        [t("Spending|all"), "expected_spending", money],
        [t("Balance|of income"), "expected_balance", money],
        [t("Tax and premiums, taken off already"), ({ statement }) => charged(statement), money],
      ],
      years,
    ),
  });
}

/** What a household would call the account that a statement lists under `key`. */
function accountTitle(scenario, key) {
  if (scenario.accounts.some(({ name }) => name === key)) return key;
  const [taxFree, pots] = countryOf(scenario).accountNames.map(countryWord);
  const kinds = {
    cash: t("Cash|account"),
    spare_cash: t("Income saved"),
    initial_wealth: t("Other savings|account"),
    taxable: t("Taxable investments|account"),
    tax_free: taxFree,
    new_roth: taxFree,
    pension_pot: pots,
  };
  // An account without a name is listed by its kind, then any owner, then any count from 2.
  const [, kind, owner, count] = /^(.+?)(?:_([01]))?(?:_(\d+))?$/.exec(key);
  const account = [capitalised(kinds[kind] ?? kind), count].filter(Boolean).join(" ");
  if (!owner || scenario.people.length === 1) return account;
  return t("{account} ({who})", { account, who: namesOf(scenario)[owner] });
}

/** What pensions, other income and each account pay at each age. Null without accounts. */
export function drawingChart(result) {
  const { assumptions: scenario, recommended: plan } = result;
  const lived = plan.by_year.filter((year) => year.survival_probability >= LEAST_SURVIVAL);
  if (!scenario.accounts.length || !lived[0]?.statement) return null;
  const money = moneyOf(scenario);
  const real = (read) => (year) => read(year) / (1 + scenario.inflation.rate) ** year.year;
  const source = (name, kind, read) => {
    const paid = real((year) => Math.max(read(year), 0));
    return { name, kind, paid, values: lived.map(paid) };
  };
  const outgoings = source(
    t("Spending and tax"),
    null,
    ({ expected_spending: spent, statement }) => spent + statement.tax + statement.social_insurance,
  );
  const shows = ({ values }) => values.some((one, at) => one > LEAST_SOURCE * outgoings.values[at]);
  const from = (keys) => (year) =>
    keys.reduce((sum, key) => sum + (year.statement.drawn[key] ?? 0), 0);
  const used = Object.keys(lived[0].statement.balances).filter((key) =>
    shows(source(key, null, from([key]))),
  );
  const layers = [
    source(t("Public pensions and benefits"), "c0", ({ statement }) => {
      return statement.gross_pension + statement.benefits;
    }),
    source(t("Other income|drawn"), "c5", (year) => year.expected_income - year.expected_pension),
    ...used
      .slice(0, ACCOUNT_COLOURS.length)
      .map((key, place) =>
        source(accountTitle(scenario, key), ACCOUNT_COLOURS[place], from([key])),
      ),
    source(t("Other accounts"), "muted", from(used.slice(ACCOUNT_COLOURS.length))),
  ].filter(shows);
  const figures = [...layers, outgoings].map(({ name, paid }) => [name, paid, money]);
  const agesAtStart = (year) => year.ages.map((age) => plain(age - 1)).join(" / ");
  return stackedChart({
    title: t("What is drawn from where"),
    note: t(
      "Averages over the futures where someone is alive, before tax and at today's prices. Other " +
        "income includes pay, annuities and what is set aside. Anything above the line is saved " +
        "again, as when money moves between accounts; a gap below it is from futures that run short.",
    ),
    x: timeline(result).x,
    y: { title: t("A year|amount"), write: money },
    spans: lived.map(({ ages: [age] }) => [age - 1, age]),
    layers,
    line: outgoings,
    numbers: foldedTable(
      t("What is drawn, in figures"),
      [[t("Age"), agesAtStart], ...figures],
      lived,
    ),
  });
}

export function terminalWealth({ assumptions: scenario, recommended: plan }) {
  const money = moneyOf(scenario);
  const { histogram: spread, percentiles } = plan.terminal_wealth.at_last_death;
  if (!spread) return null;
  const bars = spread.shares.map((value, place) => {
    const [from, to] = spread.edges.slice(place, place + 2);
    return { from, to, value, kind: from + to < 0 ? "c1" : "c0" };
  });
  return histogram({
    title: t("What is left at the end"),
    note: t(
      "Savings at the last death, in that year's prices. Half of all futures leave more than " +
        "{median}; one in twenty leaves less than {low}, and one in twenty more than {high}. The " +
        "most extreme 1% are not drawn.",
      { median: money(percentiles.p50), low: money(percentiles.p5), high: money(percentiles.p95) },
    ),
    x: { title: t("Savings left"), write: money },
    y: { title: t("Share of futures"), write: percent },
    keys: bars.some((bar) => bar.kind === "c1")
      ? [
          [t("In debt"), "c1"],
          [t("Something left"), "c0"],
        ]
      : [],
    bars,
    numbers: foldedTable(
      t("What is left, in figures"),
      [
        [t("At least|savings"), "from", money],
        [t("Less than|savings"), "to", money],
        [t("Share of futures"), "value", percent],
      ],
      bars,
    ),
  });
}
