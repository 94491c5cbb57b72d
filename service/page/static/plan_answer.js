// An optimised plan: the answer in words, then its warnings, charts and assumptions.

import { assumptionList } from "./assumptions.js";
import { folded, tiles, warningList } from "./blocks.js";
import { html } from "./dom.js";
import { chance } from "./format.js";
import { moneyOf } from "./household.js";
import {
  incomeAndSpending,
  shortfallByOption,
  shortfallSurvey,
  terminalWealth,
  wealthFan,
} from "./plan_charts.js";
import {
  chanceOf,
  claimSentence,
  interval,
  isRecommended,
  mixSentence,
  precisionSentence,
  purchaseSentences,
  riskSentence,
  runnerUpSentence,
  standardOption,
} from "./plan_words.js";

const LONG_HEADLINE = 80;
const RISKY_CHANCE = 0.1;

function purchaseList(result) {
  const bought = purchaseSentences(result);
  if (!bought.length) {
    const offered = result.assumptions.products.length > 0;
    return html("p", {}, offered ? "Buy no annuity or insurance." : "Nothing was on offer to buy.");
  }
  const item = ([sentence, name]) => html("li", {}, sentence, " ", html("small", {}, `(${name})`));
  return html(
    "div",
    { class: "purchases" },
    html("p", {}, "Buy today:"),
    html("ul", {}, bought.map(item)),
  );
}

function headlineFigures(result) {
  const { recommended: plan, assumptions: scenario } = result;
  const [money, standard] = [moneyOf(scenario), standardOption(result)];
  const risk = (name, option) => [
    name,
    chanceOf(option),
    `range ${interval(option.shortfall_probability, chance)}`,
  ];
  return tiles(
    risk("Chance of running short", plan),
    standard && !isRecommended(result, standard) && risk("At the standard age", standard),
    ["Paid today", money(plan.total_premium), `of ${money(scenario.initial_wealth)} saved`],
    plan.expected_bequest && [
      "Left to heirs",
      money(plan.expected_bequest.estimate),
      "mean, at today's prices",
    ],
  );
}

/** `headline` takes the first line where the question was not when to claim. */
export function planAnswer(result, { headline, firstChart } = {}) {
  const paragraph = (text) => text && html("p", {}, text);
  const risky = result.recommended.shortfall_probability.estimate > RISKY_CHANCE;
  const opening = headline ?? claimSentence(result);
  return [
    html(
      "section",
      { class: risky ? "verdict risky" : "verdict" },
      html("h2", { tabindex: -1, class: opening.length > LONG_HEADLINE && "long" }, opening),
      paragraph(headline && claimSentence(result)),
      purchaseList(result),
      paragraph(mixSentence(result)),
      html("p", {}, riskSentence(result), " ", runnerUpSentence(result)),
      headlineFigures(result),
    ),
    warningList(result.warnings),
    firstChart,
    shortfallSurvey(result),
    result.options.length > 1 && shortfallByOption(result),
    wealthFan(result),
    incomeAndSpending(result),
    terminalWealth(result),
    html(
      "section",
      { class: "basis" },
      html("h3", {}, "What this rests on"),
      paragraph(precisionSentence(result)),
      folded("Every assumption", assumptionList(result.assumptions)),
    ),
  ];
}
