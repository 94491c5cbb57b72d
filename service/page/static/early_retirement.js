// The calculators on the early-retirement tab.

import { foldedTable } from "./blocks.js";
import { rowChart } from "./charts.js";
import { columnChart } from "./column_charts.js";
import { amount, inWords, percent, plain } from "./format.js";

const rate = (path, label) => ({ path, label, kind: "percent" });

const NORMAL_AGE = { path: "normal_age", label: "Normal age" };
const INTEREST = rate("interest_rate", "Interest rate");
const EARNINGS = rate("earnings_growth", "Earnings growth");
const IN_DEFERMENT = rate("escalation_in_deferment", "Rise while deferred");
const IN_PAYMENT = rate("escalation_in_payment", "Rise in payment");

function optionCosts({ options }) {
  const ages = [...new Set(options.map((row) => row.retirement_age))];
  const shown = options.filter((row) => [ages[0], ages.at(-1)].includes(row.retirement_age));
  const nameOf = (row) => inWords(row.option).replace(/ [a-z]$/, (letter) => letter.toUpperCase());
  return rowChart({
    title: "What each option costs the scheme",
    note: "Its value less the reserve held, at the earliest and the latest retirement age.",
    x: { title: "Strain", write: amount },
    rows: shown.map((row) => ({
      name: `${nameOf(row)}, at ${plain(row.retirement_age)}`,
      estimate: row.strain,
      kind: row.strain > 0 ? "c1" : "c0",
    })),
    numbers: foldedTable(
      "The figures",
      [
        ["Option", nameOf],
        ["Retiring at", "retirement_age", plain],
        ["Pension", "pension", amount],
        ["From normal age", "from_normal_age", amount],
        ["Value", "value", amount],
        ["Strain", "strain", amount],
      ],
      options,
    ),
  });
}

export const EARLY_RETIREMENT = {
  "early-retirement/factors": {
    title: "Neutral factors by age",
    about: "The share of a deferred pension that can be paid early at no cost to the scheme.",
    takesLife: true,
    fields: [NORMAL_AGE, INTEREST, IN_DEFERMENT, IN_PAYMENT, rate("gmp_revaluation", "GMP rise")],
    draw: ({ rows }) =>
      columnChart({
        title: "Neutral factors",
        note: "One line for each part of a pension. GMP is the guaranteed minimum pension.",
        rows,
        x: ["Retirement age", "age", plain],
        yTitle: "Share of the deferred pension",
        ys: [
          ["Escalating", "escalating_factor", percent],
          ["Level", "level_factor", percent],
          ["GMP", "gmp_factor", percent],
          ["The scheme's scale", "scale_factor", percent],
        ],
        more: [["Annuity value", "annuity_value", plain]],
      }),
  },
  "early-retirement/options": {
    title: "A leaver's options",
    about: "The ways in which a scheme may work out an early pension, and the cost of each.",
    takesLife: true,
    fields: [
      { path: "pension.level", label: "Level pension", kind: "money" },
      { path: "pension.escalating", label: "Escalating pension", kind: "money" },
      { path: "pension.gmp", label: "GMP", kind: "money" },
      { path: "leaving_age", label: "Leaving age" },
      INTEREST,
      EARNINGS,
    ],
    figures: (result) => [
      ["Reserve in service", result.past_service_reserve, amount],
      ["Reserve on leaving", result.deferred_reserve, amount],
      ["Pension at normal age", result.pension_at_normal_age, amount],
    ],
    draw: optionCosts,
  },
  "funding/contribution-rates": {
    title: "A scheme's contribution rates",
    about: "The share of salaries that funds the pensions.",
    takesLife: true,
    fields: [
      rate("accrual_rate", "Accrual a year"),
      { path: "assets", label: "Assets", kind: "money" },
      INTEREST,
      EARNINGS,
    ],
    figures: (result) => [["Past service surplus", result.past_service_surplus, amount]],
    draw: (result) =>
      rowChart({
        title: "The rate by funding method",
        x: { title: "Share of salaries", write: percent },
        rows: ["aggregate", "attained_age", "entry_age"]
          .map((method) => ({ name: inWords(method), estimate: result[`${method}_rate`] }))
          .filter((row) => row.estimate !== null),
      }),
  },
};
