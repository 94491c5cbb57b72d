// The answers to the plan tab's other two questions.

import { table, tiles } from "./blocks.js";
import { lineChart } from "./charts.js";
import { html } from "./dom.js";
import { chance, percent } from "./format.js";
import { moneyOf } from "./household.js";
import { planAnswer } from "./plan_answer.js";
import { noticeList, unlessMisread } from "./plan_notices.js";
import { agesInShort, chanceOf, interval, setAside, stockShare } from "./plan_words.js";

export function spendingAnswer(result) {
  const money = moneyOf(result.assumptions);
  // Rounding up would name a cost that is over the limit.
  const unit = result.assumptions.money_unit;
  const step = 10 ** (Math.floor(Math.log10(result.living_cost * unit)) - 2);
  const roundedDown = step * Math.floor((result.living_cost * unit) / step + 1e-9);
  const points = result.trials.map((trial) => [trial.living_cost, trial.shortfall_probability]);
  return planAnswer(result, {
    headline: `Living costs can be up to about ${money(roundedDown / unit)} a year.`,
    firstChart: lineChart({
      title: "Risk by living cost",
      note: "Each dot is a level that was tried, at today's prices.",
      x: { title: "Living cost a year", write: money },
      y: { title: "Chance of running short", write: percent },
      lines: [{ name: "Chance of running short", points }],
      markers: [[result.living_cost, "The answer"]],
    }),
  });
}

export function frontierAnswer(result) {
  const money = moneyOf(result.assumptions);
  const ages = (point) => agesInShort(result.assumptions, point);
  const bequest = (point) => point.expected_bequest.estimate;
  const { points } = result;
  const [safest, richest] = [points[0], points.at(-1)];
  const tile = (name, point) => [
    name,
    money(bequest(point)),
    `claiming at ${ages(point)}; chance of running short ${chanceOf(point)}`,
  ];
  const headline =
    points.length > 1
      ? `The safest plan costs the heirs about ${money(bequest(richest) - bequest(safest))}.`
      : "One plan is both the safest and the best for heirs.";
  const bought = ({ products }) =>
    products
      .filter(({ units }) => units > 1e-9)
      .map(({ name, units }) => `${Number(units.toPrecision(3))} × ${name}`)
      .join(", ") || "nothing";
  return unlessMisread(result, [
    html(
      "section",
      { class: "verdict" },
      html("h2", { tabindex: -1 }, headline),
      tiles(
        tile("The safest plan leaves", safest),
        points.length > 1 && tile("The best for heirs leaves", richest),
      ),
    ),
    noticeList([result, ...points].flatMap(({ notices }) => notices)),
    lineChart({
      title: "Safety against inheritance",
      note: "Each dot is a plan. Inheritance is an average over all futures, at today's prices.",
      x: { title: "Left to heirs", write: money },
      y: { title: "Expected shortfall", write: money },
      lines: [
        { name: "Shortfall", points: points.map((one) => [bequest(one), one.shortfall.estimate]) },
      ],
      bands: [
        {
          name: "95% interval",
          points: points.map((one) => [bequest(one), one.shortfall.low, one.shortfall.high]),
        },
      ],
    }),
    table(
      "The plans",
      [
        ["Claim at", ages],
        ["Mix", stockShare],
        ["Left to heirs", bequest, money],
        ["Chance short", chanceOf],
        ["95% interval", (point) => interval(point.shortfall_probability, chance)],
        ["Shortfall", (point) => point.shortfall.estimate, money],
        ["Paid today", "total_premium", money],
        ["Set aside", (point) => setAside(point) || null, money],
        ["Units bought", bought],
      ],
      points,
    ),
  ]);
}
