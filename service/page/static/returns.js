// The calculators on the returns tab.

import { foldedTable } from "./blocks.js";
import { histogram, rowChart } from "./charts.js";
import { groupedChart } from "./column_charts.js";
import { amount, percent, plain } from "./format.js";

const MOST_BARS = 120;

const CAREER = [
  { path: "entry_age", label: "Entry age" },
  { path: "scheme.pension_age", label: "Pension age" },
  { path: "earnings_growth", label: "Real pay growth", kind: "percent" },
];
const EARNERS = [
  ...CAREER,
  { path: "earnings", label: "Earnings a year", kind: "numbers", wide: true },
];

const deferralOf = (row) => `${plain(row.deferral_years)}-year deferral`;

/** `flows` are `[time, amount]`. */
function flowChart(title, note, timeTitle, flows) {
  const bar = ([time, value]) => {
    const kind = value < 0 ? "c1" : "c0";
    return { from: time - 0.5, to: time + 0.5, value, kind, name: `${timeTitle} ${plain(time)}` };
  };
  return histogram({
    title,
    note,
    x: { title: timeTitle, write: plain, whole: true },
    y: { title: "Amount", write: amount },
    keys: [
      ["Paid in", "c1"],
      ["Received", "c0"],
    ],
    bars: flows.map(bar),
  });
}

function reformChart(steps, rateOf, title) {
  const earnings = [...new Set(steps.map((step) => step.earnings))];
  return earnings.map((earned) => {
    const own = steps.filter((step) => step.earnings === earned);
    return rowChart({
      title: earnings.length > 1 ? `${title}, earning ${amount(earned)}` : title,
      x: { title: "Real return a year", write: percent },
      rows: own
        .filter((step) => rateOf(step) !== null)
        .map((step) => ({ name: step.name, estimate: rateOf(step) })),
      numbers: foldedTable(
        "The figures",
        [
          ["After", "name"],
          ["Cause", "kind"],
          ["Return", "rate", percent],
          ["Change", "change", percent],
          ["Adjusted for utility", "adjusted_rate", percent],
        ],
        own,
      ),
    });
  });
}

export const RETURNS = {
  "returns/deferral": {
    title: "The return on deferring",
    about: "Deferral as an investment: the pension given up buys a larger one for life.",
    takesLife: true,
    fields: [
      { path: "pension_age", label: "Pension age" },
      { path: "accrual_rate", label: "Added a year", kind: "percent" },
      { path: "deferral_years", label: "Years deferred", kind: "numbers" },
      { path: "pension_growth", label: "Pension growth", kind: "percent" },
    ],
    figures: ({ rows }) =>
      rows.slice(0, 4).map((row) => [deferralOf(row), row.rate, percent]),
    draw: ({ by_death_age: rows }) =>
      groupedChart({
        title: "The return by age at death",
        note: "On the person's own pension. An early death loses most of what was given up.",
        rows,
        by: ["Deferral", deferralOf],
        x: ["Age at death", "death_age", plain],
        y: ["Return a year", "rate", percent],
        more: [["Chance of reaching it", "chance_of_reaching", percent]],
      }),
  },
  "returns/pension": {
    title: "The return on a pension",
    about: "What a career's contributions earn.",
    takesLife: true,
    fields: [...CAREER, { path: "earnings", label: "Earnings a year", kind: "money" }],
    figures: (result) => [
      ["Real return a year", result.rate, percent],
      ["First pension", result.first_pension, amount],
      ["Replacement rate", result.replacement_rate, percent],
    ],
    draw: ({ cash_flows: flows }) =>
      flowChart(
        "Expected payments by age",
        "Each is weighted by the chance that it is made.",
        "Age",
        flows.filter((flow) => flow.weight > 1e-4).map((one) => [one.age, one.amount * one.weight]),
      ),
  },
  "returns/political-risk": {
    title: "The return after each reform",
    about: "How changes of the rules move a member's return.",
    takesLife: true,
    fields: EARNERS,
    draw: ({ steps }) => reformChart(steps, (step) => step.rate, "The return after each reform"),
  },
  "returns/utility-adjusted": {
    title: "Reforms weighed by utility",
    about: "The same, for a member who adapts by saving and working.",
    takesLife: true,
    fields: [...EARNERS, { path: "risk_aversion", label: "Risk aversion" }],
    draw: ({ steps }) => reformChart(steps, (step) => step.adjusted_rate, "The adjusted return"),
  },
  irr: {
    title: "Internal rates of return",
    about: "Every rate at which some cash flows are worth nothing. Payments in are negative.",
    fields: [{ path: "cash_flows", label: "Cash flows", kind: "numbers", wide: true }],
    figures: ({ rates }) =>
      rates.length > 1 ? rates.map((rate, place) => [`Rate ${place + 1}`, rate, percent]) : [],
    draw: (_, { cash_flows: flows, dates }) =>
      flowChart(
        "The cash flows",
        flows.length > MOST_BARS && `The first ${MOST_BARS}.`,
        dates ? "Payment" : "Period",
        flows.slice(0, MOST_BARS).map((value, place) => [dates ? place + 1 : place, value]),
      ),
  },
};
