// The answers to the plan tab's other two questions.

import { foldedTable, labelledParagraph, table, tiles } from "./blocks.js";
import { lineChart } from "./charts.js";
import { html } from "./dom.js";
import { chance, percent } from "./format.js";
import { moneyOf } from "./household.js";
import { t } from "./language.js";
import { planAnswer } from "./plan_answer.js";
import { noticeList, unlessMisread } from "./plan_notices.js";
import {
  agesInShort,
  chanceOf,
  holdingSentences,
  interval,
  setAside,
  stockShare,
} from "./plan_words.js";

export function spendingAnswer(result) {
  const money = moneyOf(result.assumptions);
  // Rounding up would name a cost that is over the limit.
  const unit = result.assumptions.money_unit;
  const step = 10 ** (Math.floor(Math.log10(result.living_cost * unit)) - 2);
  const roundedDown = step * Math.floor((result.living_cost * unit) / step + 1e-9);
  const points = result.trials
    .map((trial) => [trial.living_cost, trial.shortfall_probability])
    .sort(([one], [other]) => one - other);
  return planAnswer(result, {
    headline: t("Living costs can be up to about {cost} a year.", {
      cost: money(roundedDown / unit),
    }),
    firstChart: lineChart({
      title: t("Risk by living cost"),
      note: t("Each dot is a level that was tried, at today's prices."),
      x: { title: t("Living cost a year"), write: money },
      y: { title: t("Chance of running short"), write: percent },
      lines: [{ name: t("Chance of running short"), points }],
      markers: [[result.living_cost, t("The answer|marker")]],
      numbers: foldedTable(
        t("The levels tried"),
        [
          [t("Living cost a year"), 0, moneyOf(result.assumptions, { digits: 4 })],
          [t("Chance of running short"), 1, chance],
        ],
        points,
      ),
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
    t("claiming at {ages}; chance of running short {chance}", {
      ages: ages(point),
      chance: chanceOf(point),
    }),
  ];
  const headline =
    points.length > 1
      ? t("The safest plan costs the heirs about {amount}.", {
          amount: money(bequest(richest) - bequest(safest)),
        })
      : t("One plan is both the safest and the best for heirs.");
  const held = (label, point) =>
    labelledParagraph(label, holdingSentences(result.assumptions, point));
  return unlessMisread(result, [
    html(
      "section",
      { class: "verdict" },
      html("h2", { tabindex: -1 }, headline),
      tiles(
        tile(t("The safest plan leaves"), safest),
        points.length > 1 && tile(t("The best for heirs leaves"), richest),
      ),
      held(t("The safest plan"), safest),
      points.length > 1 && held(t("The best for heirs"), richest),
    ),
    noticeList(
      [result, ...points].flatMap(({ notices }) => notices),
      result.assumptions,
    ),
    points.length > 1 &&
      lineChart({
        title: t("Safety against inheritance"),
        note: t(
          "Each dot is a plan. Inheritance is an average over all futures, at today's prices.",
        ),
        x: { title: t("Left to heirs"), write: money },
        y: { title: t("Expected shortfall"), write: money },
        lines: [
          {
            name: t("Shortfall"),
            dotted: true,
            points: points.map((one) => [bequest(one), one.shortfall.estimate]),
          },
        ],
        bands: [
          {
            name: t("95% interval"),
            points: points.map((one) => [bequest(one), one.shortfall.low, one.shortfall.high]),
          },
        ],
      }),
    table(
      t("The plans"),
      [
        [t("Claim at"), ages],
        [t("Mix"), stockShare],
        [t("Left to heirs"), bequest, money],
        [t("Chance short"), chanceOf],
        [t("95% interval"), (point) => interval(point.shortfall_probability, chance)],
        [t("Shortfall"), (point) => point.shortfall.estimate, money],
        [t("Paid today"), "total_premium", money],
        [t("Set aside"), (point) => setAside(point) || null, money],
      ],
      points,
    ),
  ]);
}
