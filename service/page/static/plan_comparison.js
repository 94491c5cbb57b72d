// The answer to which of two plans is better.

import { foldedTable, labelledParagraph, table } from "./blocks.js";
import { lineChart } from "./charts.js";
import { html } from "./dom.js";
import { plain, roughPercent } from "./format.js";
import { moneyOf, namesOf } from "./household.js";
import { sentences, t } from "./language.js";
import { noticeList, unlessMisread } from "./plan_notices.js";
import {
  agesInShort,
  chanceOf,
  claimSentence,
  holdingSentences,
  precisionSentence,
  setAside,
  stockShare,
} from "./plan_words.js";
import { spendingRule } from "./server_words.js";

const YEARS_BETWEEN_MEDIANS = 5;

const planNames = ({ plans }) => [plans[0].name ?? t("Plan A"), plans[1].name ?? t("Plan B")];

const withSign = (write) => (value) => (value > 0 ? "+" : "") + write(value);

/** A word joiner keeps a line from breaking between a sign and a currency's symbol. */
const bothEnds = ({ low, high }, write) =>
  t("{low} to {high}", { low: write(low), high: write(high) }).replace(/[+−](?=\D)/g, "$&\u2060");

/** Plans that are level overall may still differ clearly in risk, and in what they leave. */
function tradeOff(result) {
  const names = planNames(result);
  const higher = ({ low, high }) => (low > 0 ? 1 : high < 0 ? 0 : null);
  const riskier = higher(result.differences.shortfall_probability);
  const richer = higher(result.differences.expected_bequest);
  return [
    riskier !== null && t("{name} is less likely to run short.", { name: names[1 - riskier] }),
    richer !== null && t("{name} leaves more to heirs.", { name: names[richer] }),
  ];
}

/** Otherwise a safer plan that leaves as much would seem to lose for no reason. */
function tiedUp(result) {
  const { better, plans } = result;
  if (better === null) return null;
  const [own, other] = [plans[better], plans[1 - better]];
  const paid = (plan) => plan.total_premium + setAside(plan);
  const isSafer = other.shortfall_probability.estimate < own.shortfall_probability.estimate;
  return (
    isSafer &&
    paid(other) > paid(own) &&
    t("{name} is safer, but ties up more money, which counts as a cost.", {
      name: planNames(result)[1 - better],
    })
  );
}

/** The headline, and a sentence on why. */
function comparisonVerdict(result) {
  const { better, reason, differences } = result;
  const [name, money] = [planNames(result)[better], moneyOf(result.assumptions)];
  const { estimate, low, high } = differences[reason === "net_gain" ? reason : "shortfall"];
  const amount = money(Math.abs(estimate));
  const range = bothEnds(estimate < 0 ? { low: -high, high: -low } : { low, high }, money);
  // Priced debt dwarfs the savings, so it would make a misleading headline.
  const isInDebt = result.plans.some((plan) => plan.shortfall_probability.estimate > 0.5);
  const likelyShort = t("Under at least one plan, running short is more likely than not.");
  const weighed = t(
    "That weighs the risk of running short against wealth, and is not a sum that you would be " +
      "paid. Its 95% interval is {range}.",
    { range },
  );
  const [wins, close] = [t("{name} is better.", { name }), t("It is too close to call.")];
  return {
    same_plan: [t("The two plans are the same."), t("Change one of them to see a difference.")],
    too_close: [close, sentences(t("All told, neither plan is clearly ahead."), tradeOff(result))],
    both_safe: [close, t("Both plans are safe, so risk does not decide between them.")],
    net_gain: isInDebt
      ? [wins, sentences(likelyShort, tradeOff(result))]
      : [
          t("{name} is better by about {amount}.", { name, amount }),
          sentences(weighed, tiedUp(result)),
        ],
    shortfall: [
      t("{name} is better: its expected shortfall is {amount} lower.", { name, amount }),
      t(
        "Expected shortfall counts how likely, how deep and how long a shortfall is. The 95% " +
          "interval of the difference is {range}.",
        { range },
      ),
    ],
    cuts: [wins, t("It needs fewer cuts in spending.")],
    safe: [wins, t("Only it keeps the chance of running short within what you will bear.")],
    gamble: [
      wins,
      t(
        "The other is a gamble: on savings lasting until a late claim, on a riskier mix, or on " +
          "means tests.",
      ),
    ],
    least_premium: [wins, t("Both are safe, and it pays less in premiums.")],
    most_bequest: [wins, t("Both are safe, and it leaves more to heirs.")],
    earliest_claim: [wins, t("Both are safe, and it claims earlier.")],
  }[reason];
}

function sideBySide(result) {
  const { assumptions: scenario, plans, differences } = result;
  const [money, names] = [moneyOf(scenario), planNames(result)];
  const points = (share) => roughPercent(share).replace("%", "");
  const row = (label, read, change, write = money, unit = (text) => text) => ({
    label,
    figures: plans.map(read),
    change:
      change && `${unit(withSign(write)(change.estimate))}\n(${bothEnds(change, withSign(write))})`,
  });
  const { shortfall_probability: risk, shortfall, expected_bequest: heirs } = differences;
  const inPoints = (figure) => t("{figure} points", { figure });
  const rows = [
    row(t("Claim at"), (plan) => agesInShort(scenario, plan)),
    plans.some(stockShare) &&
      row(t("Asset mix|compared"), (plan) => stockShare(plan) ?? t("the mix unchanged")),
    row(t("Paid today"), (plan) => money(plan.total_premium)),
    row(t("Set aside"), (plan) => money(setAside(plan))),
    row(t("Chance of running short"), chanceOf, risk, points, inPoints),
    row(t("Expected shortfall|compared"), (plan) => money(plan.shortfall.estimate), shortfall),
    row(t("Left to heirs"), (plan) => money(plan.expected_bequest.estimate), heirs),
    differences.net_gain && row(t("Gain, all told"), () => null, differences.net_gain),
  ];
  const columns = [
    [t("What is compared"), "label"],
    ...names.map((name, place) => [name, ({ figures }) => figures[place]]),
    [t("Difference (95% interval)"), "change"],
  ];
  const note = t(
    "Each difference is {second} less {first}, in the same simulated futures. One whose interval " +
      "spans zero may be chance. What heirs get is an average, at today's prices.",
    { first: names[0], second: names[1] },
  );
  return html(
    "section",
    { class: "compared" },
    html("h3", {}, t("Side by side")),
    table(t("Side by side"), columns, rows.filter(Boolean)),
    html("p", { class: "source" }, note),
  );
}

function stepsOfPlan(result, plan, name) {
  const alone = { ...plan, assumptions: result.assumptions, recommended: plan };
  const steps = [claimSentence(alone), holdingSentences(result.assumptions, plan)];
  const label = plan.is_recommended ? t("{name} (recommended)", { name }) : name;
  return labelledParagraph(label, sentences(steps));
}

function medianSavings(result) {
  const { assumptions: scenario, plans, savings_today: savings } = result;
  const [money, names] = [moneyOf(scenario), planNames(result)];
  const median = (year) => year.wealth_percentiles.p50 + year.safe_savings;
  const line = (plan, place) => ({
    name: names[place],
    kind: place ? "c1 dashed" : "c0",
    points: [
      [scenario.people[0].age, savings - plan.total_premium],
      ...plan.by_year.map((year) => [year.ages[0], median(year)]),
    ],
  });
  const whose = t("Age of {who}|compared", { who: namesOf(scenario)[0] });
  const age = scenario.people.length > 1 ? whose : t("Age|compared");
  const medianOf = (plan) => (row) => median(plan.by_year[row.year - 1]);
  return lineChart({
    title: t("Savings under each plan"),
    note: t(
      "The median, in futures where someone is still alive: half are higher and half lower. " +
        "Money set aside is included, and amounts are in each year's own prices.",
    ),
    x: { title: age, write: plain },
    y: { title: t("Savings|compared"), write: money },
    lines: plans.map(line),
    numbers: foldedTable(
      t("Median savings in figures"),
      [
        [age, (year) => year.ages[0], plain],
        ...plans.map((plan, place) => [names[place], medianOf(plan), money]),
      ],
      plans[0].by_year.filter(({ year }) => year === 1 || year % YEARS_BETWEEN_MEDIANS === 0),
    ),
  });
}

export function comparisonAnswer(result) {
  const [headline, why] = comparisonVerdict(result);
  const names = planNames(result);
  return unlessMisread(result, [
    html(
      "section",
      { class: "verdict" },
      html("h2", { tabindex: -1 }, headline),
      html("p", {}, why),
      result.plans.map((plan, place) => stepsOfPlan(result, plan, names[place])),
      result.spending_rule &&
        html("p", {}, t("Under both: {rule}", { rule: spendingRule(result) })),
    ),
    sideBySide(result),
    noticeList(result.notices, result.assumptions),
    medianSavings(result),
    html("p", { class: "source" }, precisionSentence(result)),
  ]);
}
