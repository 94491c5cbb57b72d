// The charts of a plan, for the page and the report alike.

import { foldedTable } from "./blocks.js";
import { heatMap, histogram, lineChart, rowChart } from "./charts.js";
import { ageInShort, chance, percent, plain } from "./format.js";
import { claimantsOf, hasClaimToMake, moneyOf, namesOf } from "./household.js";
import {
  agesInShort,
  byRank,
  chanceOf,
  interval,
  isRecommended,
  standardOption,
  stockShare,
} from "./plan_words.js";

const MOST_ROWS = 12;
const YEARS_BETWEEN_ROWS = 5;

const byAge = (one, other) =>
  one.claim_ages[0] - other.claim_ages[0] || one.claim_ages.at(-1) - other.claim_ages.at(-1);

const chanceSeen = (share) => (share ? chance(share) : "none seen");

function verdictOf(result, option) {
  if (isRecommended(result, option)) return ["Recommended", "c0"];
  if (option.safe) return ["Safe too", "c3"];
  return option.tied_with_best ? ["Too close to call", "c1"] : ["Worse", "muted"];
}

export function shortfallByOption(result) {
  const { assumptions: scenario, options } = result;
  const money = moneyOf(scenario);
  const standard = standardOption(result);
  const ages = (option) => agesInShort(scenario, option);
  const shown = byRank(options)
    .filter((option, place) => place < MOST_ROWS || option === standard)
    .sort(byAge);
  const rows = shown.map((option) => ({
    ...option.shortfall,
    name: ages(option),
    detail: [option === standard && "standard", stockShare(option)].filter(Boolean).join(", "),
    kind: verdictOf(result, option)[1],
    strong: isRecommended(result, option),
  }));
  const verdicts = new Map(byRank(shown).map((option) => verdictOf(result, option)));
  const claimants = claimantsOf(scenario).map((place) => namesOf(scenario)[place]);
  const whose = scenario.people.length > 1 ? `: ${claimants.join(" / ")}` : "";
  const notes = [
    "Expected shortfall weighs how likely, how deep and how long a gap in savings is; less is " +
      "safer. Each age has its own best purchases. Lines are 95% intervals. All face the same " +
      "futures, so two can overlap and still be told apart.",
    options.some((option) => option.employee_claim_ages) &&
      "A plus sign joins the ages for the basic and the employee pension.",
    shown.length < options.length && `These are the best of ${options.length} options.`,
  ];
  return rowChart({
    title: "Shortfall by claim age",
    note: notes.filter(Boolean).join(" "),
    heading: `Claim age${whose}`,
    x: { title: "Expected shortfall", write: money, stretch: true },
    rows,
    keys: [...verdicts].map(([text, kind]) => [text, `dot ${kind}`]),
    numbers: foldedTable(
      "The options in figures",
      [
        ["Claim at", ages],
        ["Mix", stockShare],
        ["Chance short", chanceOf],
        ["95% interval", (option) => interval(option.shortfall_probability, chance)],
        ["Shortfall", (option) => option.shortfall.estimate, money],
        ["Paid today", "total_premium", money],
        ["Left to heirs", (option) => option.expected_bequest?.estimate, money],
        ["Verdict", (option) => verdictOf(result, option)[0]],
      ],
      shown,
    ),
  });
}

/** Every set of ages that was looked at, with a plain number for its shortfall. */
function surveyed({ screened, options }) {
  if (screened.length) return screened;
  return options.map((option) => ({ ...option, shortfall: option.shortfall.estimate }));
}

/** The ages of one partner that fill a row or column; a search adds odd months near its best. */
function gridAges(pairs, person) {
  const counts = new Map();
  for (const { claim_ages: ages } of pairs) {
    counts.set(ages[person], (counts.get(ages[person]) ?? 0) + 1);
  }
  const fullest = Math.max(...counts.values());
  return [...counts].filter(([, count]) => count > 1 && count > fullest / 3).map(([age]) => age);
}

export function shortfallSurvey(result) {
  const { assumptions: scenario, recommended: plan } = result;
  const [pairs, money, names] = [surveyed(result), moneyOf(scenario), namesOf(scenario, true)];
  const rough = Boolean(result.screened.length);
  const roughly = rough
    ? " These are rough figures from the search's first pass, with one mix and each person's " +
      "pensions claimed together, so the final choice may differ from the best here."
    : "";
  const grid = scenario.people.map((_, person) => gridAges(pairs, person));
  if (grid.length === 2 && grid.every((ages) => ages.length > 1)) {
    const nearest = grid.map((ages, person) => {
      const distance = (age) => Math.abs(age - plan.claim_ages[person]);
      return ages.reduce((best, age) => (distance(age) < distance(best) ? age : best));
    });
    const cells = pairs
      .filter(({ claim_ages: ages }) => ages.every((age, person) => grid[person].includes(age)))
      .map(({ claim_ages: [x, y], shortfall: value }) => ({
        x,
        y,
        value,
        text: money.short(value),
        ringed: x === nearest[0] && y === nearest[1],
      }));
    return heatMap({
      title: "Every pair of claim ages",
      note: `Expected shortfall; paler is safer. The ring marks the recommendation.${roughly}`,
      x: { title: `${names[0]} claims at`, write: ageInShort },
      y: { title: `${names[1]} claims at`, write: ageInShort },
      write: money,
      cells,
    });
  }
  const varied = scenario.people.findIndex(
    (_, person) => new Set(pairs.map((pair) => pair.claim_ages[person])).size > 1,
  );
  if (!rough || varied < 0) return null;
  const points = [...pairs].sort(byAge).map((pair) => [pair.claim_ages[varied], pair.shortfall]);
  return lineChart({
    title: "Every claim age",
    note: `Less is safer.${roughly}`,
    x: { title: `${names[varied]} claims at`, write: ageInShort },
    y: { title: "Expected shortfall", write: money },
    lines: [{ name: "Expected shortfall", points }],
    markers: [[plan.claim_ages[varied], "Recommended"]],
  });
}

function timeline({ assumptions: scenario, recommended: plan }) {
  const [first] = scenario.people;
  const names = namesOf(scenario, true);
  const couple = scenario.people.length > 1;
  const claims = scenario.people.flatMap((person, place) => {
    const basic = plan.claim_ages[place];
    const employee = plan.employee_claim_ages?.[place] ?? basic;
    const verb = couple ? `${names[place]} claims` : "Claim";
    const text = employee === basic ? verb : `${verb} the rest`;
    const at = first.age + Math.max(basic, employee) - person.age;
    return hasClaimToMake(person) ? [[at, text]] : [];
  });
  const together = claims.length > 1 && Math.abs(claims[0][0] - claims[1][0]) < 1e-6;
  return {
    x: { title: couple ? `Age of ${namesOf(scenario)[0]}` : "Age", write: plain },
    markers: together ? [[claims[0][0], "Both claim"]] : claims,
    over: (...reads) => plan.by_year.map((year) => [year.ages[0], ...reads.map((of) => of(year))]),
    years: plan.by_year.filter(({ year }) => year === 1 || year % YEARS_BETWEEN_ROWS === 0),
    age: ["Age", (year) => year.ages.map(plain).join(" / ")],
  };
}

export function wealthFan(result) {
  const { x, markers, over, years, age } = timeline(result);
  const money = moneyOf(result.assumptions);
  const [p5, p25, p50, p75, p95] = ["p5", "p25", "p50", "p75", "p95"].map(
    (point) => (year) => year.wealth_percentiles[point],
  );
  const { assumptions: scenario, recommended: plan } = result;
  const today = scenario.initial_wealth - plan.total_premium;
  const fromToday = (...reads) => [
    [scenario.people[0].age, ...reads.map(() => today)],
    ...over(...reads),
  ];
  return lineChart({
    title: "Savings over the years",
    note:
      "After today's purchases, in futures where someone is still alive. Amounts are in each " +
      "year's own prices, so later ones buy less. One future in twenty is below the pale band.",
    x,
    y: { title: "Savings", write: money },
    bands: [
      { name: "Nine futures in ten", kind: "outer", points: fromToday(p5, p95) },
      { name: "The middle half", kind: "inner", points: fromToday(p25, p75) },
    ],
    lines: [{ name: "Median", points: fromToday(p50) }],
    markers,
    numbers: foldedTable(
      "Savings in figures",
      [
        age,
        ["Anyone alive", "survival_probability", chance],
        ["Alive and short", "shortfall_probability", chanceSeen],
        ["Worst 5% below", p5, money],
        ["Median", p50, money],
        ["Best 5% above", p95, money],
      ],
      years,
    ),
  });
}

export function incomeAndSpending(result) {
  const { x, markers, over, years, age } = timeline(result);
  const money = moneyOf(result.assumptions);
  return lineChart({
    title: "Income against spending",
    note:
      "Averages over the futures where someone is alive, in each year's own prices. Savings and " +
      "their returns pay for any gap.",
    x,
    y: { title: "A year", write: money },
    lines: [
      { name: "Income", kind: "c0", points: over((year) => year.expected_income) },
      { name: "Spending", kind: "c1", points: over((year) => year.expected_spending) },
      {
        name: "Of income, pensions after tax",
        kind: "c2 dashed",
        points: over((year) => year.expected_pension),
      },
    ],
    markers,
    numbers: foldedTable(
      "Income and spending in figures",
      [
        age,
        ["Pensions", "expected_pension", money],
        ["All income", "expected_income", money],
        ["Spending", "expected_spending", money],
        ["Balance", "expected_balance", money],
      ],
      years,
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
    title: "What is left at the end",
    note:
      `Savings at the last death, in that year's prices. Half of all futures leave more than ` +
      `${money(percentiles.p50)}; one in twenty leaves less than ${money(percentiles.p5)}, and ` +
      `one in twenty more than ${money(percentiles.p95)}. The most extreme 1% are not drawn.`,
    x: { title: "Savings left", write: money },
    y: { title: "Share of futures", write: percent },
    keys: bars.some((bar) => bar.kind === "c1")
      ? [
          ["In debt", "c1"],
          ["Something left", "c0"],
        ]
      : [],
    bars,
  });
}
