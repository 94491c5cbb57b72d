// An optimised plan: the answer in words, then its notices, stresses, charts and assumptions.

import { assumptionList } from "./assumptions.js";
import { folded, tiles } from "./blocks.js";
import { html } from "./dom.js";
import { chance } from "./format.js";
import { moneyOf } from "./household.js";
import { incomeAndSpending, terminalWealth, wealthFan } from "./plan_charts.js";
import { noticeList, unlessMisread } from "./plan_notices.js";
import { claimAgeSurvey, optionChart } from "./plan_option_charts.js";
import {
  affordableSentence,
  heirsSentence,
  otherBaseline,
  riskSentence,
  spendingRuleSentences,
  stressTable,
  whenShortSentence,
  willRunOut,
} from "./plan_risks.js";
import {
  chanceOf,
  claimSentence,
  interval,
  ladderSentences,
  mixSentence,
  precisionSentence,
  purchaseSentences,
  runnerUpSentence,
  setAside,
} from "./plan_words.js";

const LONG_HEADLINE = 80;
const RISKY_CHANCE = 0.1;

function paragraph(...sentences) {
  const text = sentences.filter(Boolean).join(" ");
  return text ? html("p", {}, text) : null;
}

function purchaseList(result) {
  const bought = purchaseSentences(result);
  if (!bought.length) {
    const offered = result.assumptions.products.length > 0;
    return paragraph(offered ? "Buy no annuity or insurance." : "No annuity was on offer.");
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
  const [money, usual, laddered] = [moneyOf(scenario), otherBaseline(result), setAside(plan)];
  const risk = (name, option) => [
    name,
    chanceOf(option),
    `range ${interval(option.shortfall_probability, chance)}`,
  ];
  const share = (name, part) => [name, money(part), `of ${money(result.savings_today)} saved`];
  return tiles(
    risk("Chance of running short", plan),
    usual && risk("For the baseline", usual),
    (plan.total_premium > 0 || !laddered) && share("Paid today", plan.total_premium),
    laddered > 0 && share("Set aside", laddered),
    plan.expected_bequest && [
      "Left to heirs",
      money(plan.expected_bequest.estimate),
      "mean, at today's prices",
    ],
  );
}

function verdict(result, headline) {
  const risky = result.recommended.shortfall_probability.estimate > RISKY_CHANCE;
  const [claim, when] = [claimSentence(result), whenShortSentence(result)];
  const alarm = !headline && willRunOut(result) ? when : null;
  const opening = headline ?? alarm ?? claim;
  const affordable = affordableSentence(result);
  return html(
    "section",
    { class: risky ? "verdict risky" : "verdict" },
    html("h2", { tabindex: -1, class: opening.length > LONG_HEADLINE && "long" }, opening),
    alarm && [
      affordable && html("p", {}, html("strong", {}, affordable)),
      paragraph("At the living cost given:", claim),
    ],
    paragraph(headline && claim),
    purchaseList(result),
    paragraph(...ladderSentences(result), mixSentence(result)),
    paragraph(result.drawing_rule),
    paragraph(spendingRuleSentences(result)),
    paragraph(riskSentence(result), heirsSentence(result)),
    !alarm && paragraph(when, affordable),
    paragraph(runnerUpSentence(result, { sized: !willRunOut(result) })),
    headlineFigures(result),
  );
}

/** `headline` takes the first line where the question was not when to claim. */
export function planAnswer(result, { headline, firstChart } = {}) {
  return unlessMisread(result, [
    verdict(result, headline),
    noticeList(result.notices),
    firstChart,
    stressTable(result),
    claimAgeSurvey(result),
    result.options.length > 1 && optionChart(result),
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
  ]);
}
