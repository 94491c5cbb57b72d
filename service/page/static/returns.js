// The calculators on the returns tab.

import {
  DEFERRALS_FIELD,
  GROWTH_FIELD,
  INCREMENT_FIELD,
  PENSION_AGE_FIELD,
  ageField,
  deferralName,
  figuresTable,
  moneyField,
  rateField,
} from "./calculator_fields.js";
import { histogram, rowChart } from "./charts.js";
import { groupedChart } from "./column_charts.js";
import { amount, percent, plain } from "./format.js";
import { lookUp, sentences, t } from "./language.js";

const MOST_BARS = 120;

const CAREER = [
  ageField("entry_age", t("Age on joining")),
  ageField("scheme.pension_age", t("Pension age")),
  rateField("earnings_growth", t("Real pay growth"), t("Each year, above inflation.")),
];
const PAY = moneyField("earnings", t("Starting pay a year"));
const EARNERS = [...CAREER, { ...PAY, kind: "numbers", hint: DEFERRALS_FIELD.hint }];

const REAL_RETURN = t("Real return a year");
const ADJUSTED = t("Adjusted return");
const WHAT_A_RETURN_IS = [
  t("Real return"),
  t(
    "The interest, above inflation, that an account would need to turn the same contributions " +
      "into the same pension.",
  ),
];
const CAUSES = {
  demographic: t("An ageing population"),
  economic: t("The economy"),
  political: t("Politics"),
};

/** `flows` are `[time, amount]`. */
function flowChart(title, note, timeTitle, flows) {
  const bar = ([time, value]) => {
    const kind = value < 0 ? "c1" : "c0";
    return { from: time - 0.5, to: time + 0.5, value, kind, name: `${timeTitle} ${plain(time)}` };
  };
  const amountTitle = t("Amount");
  return histogram({
    title,
    note,
    x: { title: timeTitle, write: plain, whole: true },
    y: { title: amountTitle, write: amount },
    keys: [
      [t("Paid in"), "c1"],
      [t("Received"), "c0"],
    ],
    bars: flows.slice(0, MOST_BARS).map(bar),
    numbers: figuresTable(
      [
        [timeTitle, 0, plain],
        [amountTitle, 1, amount],
      ],
      flows,
    ),
  });
}

const byEarnings = (steps) =>
  [...new Set(steps.map((step) => step.earnings))].map((earned) =>
    steps.filter((step) => step.earnings === earned),
  );

const reformName = ({ name }) => lookUp(`reform:${name}`) ?? name;

function reformHeadline(steps, key) {
  const verdict = (own) => {
    const [before, after, pay] = [own[0][key], own.at(-1)[key], amount(own[0].earnings)];
    if (before === null || after === null) {
      return t("On pay of {pay}, the return before or after the reforms has no value.", { pay });
    }
    return t("On pay of {pay}, the reforms take the return from {before} to {after}.", {
      pay,
      before: percent(before),
      after: percent(after),
    });
  };
  return sentences(byEarnings(steps).map(verdict));
}

const reformCharts = (steps, key, title) =>
  byEarnings(steps).map((own) =>
    rowChart({
      title: t("After each reform, on pay of {pay}", { pay: amount(own[0].earnings) }),
      note: t("Each bar includes the reforms above it."),
      x: { title, write: percent },
      rows: own
        .filter((step) => step[key] !== null)
        .map((step) => ({ name: reformName(step), estimate: step[key] })),
      numbers: figuresTable(
        [
          [t("Reform"), reformName],
          [t("Cause"), "kind", (kind) => CAUSES[kind] ?? kind],
          [REAL_RETURN, "rate", percent],
          [t("Change in the return"), "change", percent],
          [ADJUSTED, "adjusted_rate", percent],
          [t("Like a change in spending of"), "consumption_change", percent],
        ],
        own,
      ),
    }),
  );

export const RETURNS = {
  "returns/deferral": {
    title: t("The return on deferring"),
    about: t("Deferral as an investment: the pension given up buys a larger one for life."),
    takesLife: true,
    fields: [PENSION_AGE_FIELD, INCREMENT_FIELD, DEFERRALS_FIELD, GROWTH_FIELD],
    headline({ rows: [row], assumptions }) {
      const values = { years: plain(row.deferral_years), rate: percent(row.rate) };
      return sentences(
        t(
          "A {years}-year deferral returns {rate} a year, allowing for the chance of dying.",
          values,
        ),
        !assumptions.pension_growth && t("The pension's own yearly rises come on top."),
      );
    },
    figures: ({ rows }) => rows.slice(0, 4).map((row) => [deferralName(row), row.rate, percent]),
    draw: ({ by_death_age: rows }) =>
      groupedChart({
        title: t("The return by age at death"),
        note: t("On the person's own pension. An early death loses most of what was given up."),
        rows,
        by: [t("Deferral"), deferralName],
        x: [t("Age at death"), "death_age", plain],
        y: [t("Return a year"), "rate", percent],
        more: [[t("Chance of reaching it"), "chance_of_reaching", percent]],
      }),
  },
  "returns/pension": {
    title: t("The return on a pension"),
    about: t("What a career's contributions earn."),
    takesLife: true,
    fields: [...CAREER, PAY],
    headline: (result) =>
      t("The contributions earn {rate} a year above inflation. The pension starts at {first}.", {
        rate: percent(result.rate),
        first: amount(result.first_pension),
      }),
    figures: (result) => [
      [REAL_RETURN, result.rate, percent],
      [t("First pension"), result.first_pension, amount, t("a year, at today's prices")],
      [t("Replacement rate"), result.replacement_rate, percent, t("of the last year's pay")],
    ],
    draw: ({ cash_flows: flows }) =>
      flowChart(
        t("Expected payments by age"),
        t("Each is weighted by the chance that it is made."),
        t("Age"),
        flows.filter((flow) => flow.weight > 1e-4).map((one) => [one.age, one.amount * one.weight]),
      ),
    terms: () => [WHAT_A_RETURN_IS],
  },
  "returns/political-risk": {
    title: t("The return after each reform"),
    about: t(
      "How changes of the rules move a member's return. The reforms are listed in the JSON.",
    ),
    takesLife: true,
    fields: EARNERS,
    headline: ({ steps }) => reformHeadline(steps, "rate"),
    draw: ({ steps }) => reformCharts(steps, "rate", REAL_RETURN),
    terms: () => [WHAT_A_RETURN_IS],
  },
  "returns/utility-adjusted": {
    title: t("How much each reform hurts"),
    about: t("What reforms cost a member who adapts by saving and working more."),
    takesLife: true,
    fields: [
      ...EARNERS,
      {
        path: "risk_aversion",
        label: t("Risk aversion"),
        hint: t("Above 1. The higher it is, the more a fall in spending hurts."),
        wide: true,
      },
    ],
    headline: ({ steps }) =>
      sentences(
        reformHeadline(steps, "adjusted_rate"),
        t("That is adjusted for how the member adapts."),
      ),
    draw: ({ steps }) => reformCharts(steps, "adjusted_rate", ADJUSTED),
    terms: () => [
      [
        ADJUSTED,
        t(
          "The original return, scaled by the member's lifetime well-being (utility) after the " +
            "reforms. It only ranks them: the table gives each as a change in spending.",
        ),
      ],
    ],
  },
  irr: {
    title: t("The return on any payments"),
    about: t("The interest rate at which what is paid in just balances what comes back."),
    fields: [
      {
        path: "cash_flows",
        label: t("Cash flows"),
        hint: t("In order, with commas. Put a minus before what you pay in."),
        kind: "numbers",
        wide: true,
      },
    ],
    headline({ rate, rates, assumptions }) {
      if (rates.length > 1) return t("These payments have no single rate of return.");
      return assumptions.dates
        ? t("The return is {rate} a year.", { rate: percent(rate) })
        : t("The return is {rate} a period.", { rate: percent(rate) });
    },
    figures: ({ rates }) =>
      rates.length > 1
        ? rates.map((rate, at) => [t("Rate {number}", { number: at + 1 }), rate, percent])
        : [],
    draw: ({ assumptions: { cash_flows: flows, dates } }) =>
      flowChart(
        t("Cash flows"),
        flows.length > MOST_BARS && t("The first {count}.", { count: MOST_BARS }),
        dates ? t("Payment number") : t("Period|of cash flows"),
        flows.map((value, place) => [dates ? place + 1 : place, value]),
      ),
    terms: ({ assumptions }) => [
      !assumptions.dates && [
        t("Period|of cash flows"),
        t("The time from one payment to the next, such as a year."),
      ],
    ],
  },
};
