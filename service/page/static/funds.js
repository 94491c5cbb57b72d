// The calculators on the public-funds tab.

import { foldedTable } from "./blocks.js";
import { lineChart } from "./charts.js";
import { columnChart, pointsOf } from "./column_charts.js";
import { ageInShort, currency, inWords, percent, plain } from "./format.js";
import { moneyOf } from "./household.js";

const [pounds, yen] = [currency("£"), currency("¥")];
const YEAR = ["Year", "year", plain];

const ECONOMIES = [
  ["C", "Case C, 2014 valuation"],
  ["E", "Case E, 2014 valuation"],
  ["G", "Case G, 2014 valuation"],
  ["high-growth-2024", "High growth, 2024 valuation"],
  ["growth-2024", "Growth, 2024 valuation"],
  ["past-30-years-2024", "As the past 30 years, 2024 valuation"],
];

function ukSavings({ rows }) {
  const middleOf = (key) => {
    const values = [...new Set(rows.map((row) => row[key]))];
    return values.includes("principal") ? "principal" : values[Math.floor(values.length / 2)];
  };
  const [variant, years] = ["variant", "deferral_years"].map(middleOf);
  const saved = ["Saved so far", "cumulative_saving", pounds];
  return lineChart({
    title: "What deferral saves the fund",
    note:
      `With ${plain(years)}-year deferrals and the ${variant} projection of life expectancy. ` +
      "The saving leaves out the extra pensions still owed when the projection ends.",
    x: { title: "Year", write: plain },
    y: { title: "Saved so far", write: pounds },
    lines: rows
      .filter((row) => row.variant === variant && row.deferral_years === years)
      .map((row) => ({
        name: `${percent(row.accrual_rate)} a year`,
        points: pointsOf(row.by_year, YEAR, saved),
      })),
    numbers: foldedTable(
      "Every run in figures",
      [
        ["Life expectancy", "variant", inWords],
        ["Years deferred", "deferral_years", plain],
        ["Added a year", "accrual_rate", percent],
        ["Saving", "saving", pounds],
        ["Still owed", "hidden_liability", pounds],
        ["Lifetime saving", "lifetime_saving", pounds],
      ],
      rows,
    ),
  });
}

function bothSides({ rows, level_increment: level }, { scenario }) {
  const money = moneyOf(scenario);
  const x = ["Added a year", "increment", percent];
  const ends = ["low", "high"].map((end) => [end, (row) => row.best_shortfall_interval[end]]);
  const markers = [[level, "The fund breaks even"]];
  return [
    columnChart({
      title: "The household's side",
      rows,
      x,
      yTitle: "Expected shortfall",
      ys: [
        ["At its best claim age", "best_shortfall", money],
        ["Without deferring", "undeferred_shortfall", money],
      ],
      bands: [{ name: "95% interval", points: pointsOf(rows, x, ...ends) }],
      more: [["Best claim age", (row) => row.claim_ages.map(ageInShort).join(" / ")]],
      markers,
    }),
    columnChart({
      title: "The fund's side",
      rows,
      x,
      ys: [["Added net debt", "added_debt", yen]],
      markers,
    }),
  ];
}

export const FUNDS = {
  "funds/uk": {
    title: "The UK's National Insurance Fund",
    about: "What deferral saves or costs the fund, at each rate of accrual.",
    fields: [
      { path: "accrual_rates", label: "Added a year", kind: "percents", wide: true },
      { path: "deferral_years", label: "Years deferred", kind: "numbers" },
      { path: "end_year", label: "Last year" },
      { path: "uprating", label: "Pension growth", kind: "percent" },
      { path: "discount_rate", label: "Discount rate", kind: "percent" },
    ],
    draw: ukSavings,
  },
  "funds/japan": {
    title: "Japan's pension finance",
    about: "What a shift to later claims does to the reserves.",
    fields: [
      { path: "economy", label: "Economy", choices: ECONOMIES, wide: true },
      { path: "increment", label: "Added a year", kind: "percent" },
      { path: "phase_in_years", label: "Phased in over", unit: "years" },
    ],
    figures: (result) => [
      ["Added net debt", result.added_net_debt, yen],
      ["Still owed at the end", result.hidden_liability, yen],
      ["Break-even rate a year", result.level_increment, percent],
    ],
    draw: ({ rows }) =>
      columnChart({
        title: "The employees' scheme's reserves",
        note: "In each year's own prices. Reserves leave out the larger pensions still owed.",
        rows,
        x: YEAR,
        yTitle: "Reserves",
        ys: [
          ["With later claims", (row) => row.employees.reserves, yen],
          ["If nobody defers", "reserves_if_nobody_defers", yen],
        ],
      }),
  },
  "funds/increments": {
    title: "Increments that suit both sides",
    about: "Where a household gains by deferring and the fund is no worse off. It takes seconds.",
    slow: true,
    fields: [
      { path: "increments", label: "Added a year", kind: "percents", wide: true },
      { path: "fund.economy", label: "Economy", choices: ECONOMIES, wide: true },
      { path: "scenario.initial_wealth", label: "Savings", kind: "money" },
      { path: "scenario.living_cost", label: "Living cost a year", kind: "money" },
    ],
    draw: bothSides,
  },
};
