// The calculators on the deferral tab.

import {
  DEFERRALS_FIELD,
  GROWTH_FIELD,
  INCREMENT,
  INCREMENTS_FIELD,
  INCREMENT_FIELD,
  INTEREST_FIELD,
  PENSION_AGE_FIELD,
  YEARS,
  YEARS_DEFERRED,
  barsTable,
  birthField,
  dateInWords,
  deferralName,
  moneyField,
  rateField,
  sexField,
  tenths,
} from "./calculator_fields.js";
import { rowChart } from "./charts.js";
import { CLAIM_MONTHS } from "./claim_months.js";
import { columnChart, groupedChart, pointsOf } from "./column_charts.js";
import { ageInWords, amount, chance, currency, percent, plain } from "./format.js";
import { sentences, t } from "./language.js";

const pounds = currency("£");
const inPence = Object.assign((value) => `£${value.toFixed(2)}`, { short: pounds });

const NET_RATE = rateField(
  "net_discount_rate",
  t("Net interest rate"),
  t("Interest, less the pension's own yearly rise."),
);
const LONGEST = { path: "max_years", label: t("Longest deferral"), unit: YEARS };
const CLAIM_AGE = [t("Claim age"), "age", plain];
const INCREASE = [t("Increase so far"), "cumulative_accrual", percent];
const DEFERRING = [
  t("Deferral"),
  t("Starting a pension late, in return for a larger one for life."),
];

function breakEvenHeadline({ rows: [row] }) {
  const values = { rate: percent(row.accrual_rate), years: plain(row.deferral_years) };
  if (row.break_even_years === null) {
    return t("At {rate} a year, a {years}-year deferral never breaks even.", values);
  }
  return sentences(
    t("At {rate} a year, a {years}-year deferral breaks even {after} years after the claim.", {
      ...values,
      after: tenths(row.break_even_years),
    }),
    row.chance !== null &&
      t("The chance of living that long is {chance}.", { chance: chance(row.chance) }),
  );
}

function adjustmentsHeadline({ rows, schedule, best_claim_age: best }) {
  const byAge = rows.toSorted((one, other) => one.claim_age - other.claim_age);
  const standard = plain(schedule.pension_age);
  const share = ({ claim_age: age, factor }) =>
    t("A claim at {age} pays {share} of the pension due at {standard}.", {
      age: plain(age),
      share: percent(factor),
      standard,
    });
  const [first, last] = [byAge[0], byAge.at(-1)];
  const isBehind = rows.every((row) => row.relative_value < 1 - 1e-9);
  const ages = { age: best && plain(best), standard };
  return sentences(
    share(first),
    last !== first &&
      t("One at {age} pays {share}.", { age: plain(last.claim_age), share: percent(last.factor) }),
    best &&
      (isBehind
        ? t("Of these ages {age} is worth most on average, but less than {standard}.", ages)
        : t("Of these ages, {age} is worth most on average.", ages)),
  );
}

function weeklyPension({ weekly_pension: weekly, extra_weekly_pension: extra }) {
  const x = { title: t("Weekly pension"), write: inPence };
  const rows = [
    { name: t("Not deferred"), estimate: weekly, kind: "muted" },
    { name: t("Deferred"), estimate: weekly + extra },
  ];
  const numbers = barsTable(t("Deferral"), x, rows);
  return rowChart({ title: t("What deferring adds"), x, rows, numbers });
}

/** The rows of years already deferred have the rate that was earned, not a fair one. */
const yearsAhead = ({ rows, assumptions }) =>
  rows.filter(({ years }) => years >= (assumptions.already_deferred?.years ?? 0));

export const DEFERRAL = {
  "deferral/fair-rates": {
    title: t("What waiting should earn"),
    about: t("What each year of deferral must add to make up for the pension given up."),
    takesLife: true,
    fields: [PENSION_AGE_FIELD, NET_RATE, LONGEST],
    headline(result) {
      const rows = yearsAhead(result);
      return t(
        "The fair rate is {rate} a year at {age}. Deferring to {last} should add {total} in all.",
        {
          rate: percent(rows[0].accrual_rate),
          age: plain(rows[0].age),
          last: plain(rows.at(-1).age),
          total: percent(rows.at(-1).cumulative_accrual),
        },
      );
    },
    draw(result) {
      const rows = yearsAhead(result);
      const range = [
        [t("Low end"), "accrual_rate_low", percent],
        [t("High end"), "accrual_rate_high", percent],
      ];
      const points = pointsOf(rows, CLAIM_AGE, ...range);
      return columnChart({
        title: t("The fair rate by age"),
        note: t("A scheme that adds more than this rewards waiting, on average."),
        rows,
        x: CLAIM_AGE,
        ys: [[t("Fair rate a year"), "accrual_rate", percent]],
        bands: [{ name: t("Range as interest rates vary"), points }],
        more: [...range, INCREASE, [t("Chance alive"), "survival", percent]],
      });
    },
    terms: () => [
      DEFERRING,
      [
        t("Fair rate"),
        t("The increase at which waiting a little longer neither gains nor loses, on average."),
      ],
    ],
  },
  "deferral/pension-years": {
    title: t("How long it is best to wait"),
    about: t("The pension expected over a lifetime, counted in years of the undeferred one."),
    takesLife: true,
    fields: [PENSION_AGE_FIELD, INCREMENT_FIELD, NET_RATE, LONGEST],
    headline({ best_years: best, best_gain: gain, gain_ends_at_years: end, assumptions }) {
      const rate = percent(assumptions.accrual_rate);
      if (!best) return t("At {rate} a year, no deferral gains on average.", { rate });
      return t(
        "At {rate} a year, deferring for {best} years is best, and gains {gain} years of pension " +
          "on average. The gain ends at {end} years.",
        { rate, best: plain(best), gain: plain(gain), end: plain(end) },
      );
    },
    draw: ({ rows, best_years: best }) =>
      columnChart({
        title: t("The gain from deferring"),
        note: t("A gain of 1 is worth one more year of the undeferred pension."),
        rows,
        x: [YEARS_DEFERRED, "years", plain],
        ys: [[t("Gain, in years of pension"), "gain", plain]],
        markers: [[best, t("Best|deferral")]],
        more: [INCREASE, [t("Years of pension"), "expected_pension_years", plain]],
      }),
    terms: () => [DEFERRING],
  },
  "deferral/break-even": {
    title: t("When waiting pays back"),
    about: t("How long someone must live after claiming to get back what they gave up."),
    takesLife: true,
    fields: [INCREMENTS_FIELD, DEFERRALS_FIELD, PENSION_AGE_FIELD, GROWTH_FIELD, INTEREST_FIELD],
    headline: breakEvenHeadline,
    draw: ({ rows }) =>
      groupedChart({
        title: t("Years to break even"),
        note: t("A deferral that never breaks even has no dot."),
        rows,
        by: [t("Deferral"), deferralName],
        x: [INCREMENT, "accrual_rate", percent],
        y: [t("Years after claiming"), "break_even_years", plain],
        more: [
          [t("At age"), "break_even_age", tenths],
          [t("Chance of reaching it"), "chance", percent],
        ],
      }),
    terms: () => [DEFERRING],
  },
  "deferral/adjustments": {
    title: t("The pension if claimed early or late"),
    about: t("A scheme's pension at each claim age, beside the one that would be fair."),
    takesLife: true,
    fields: [
      {
        path: "schedule",
        label: t("Scheme"),
        choices: [
          ["japan-2022", t("Japan, 2022")],
          ["japan-2018", t("Japan, 2018")],
          ["us-2018", t("United States, 2018")],
          ["uk-2018", t("United Kingdom, 2018")],
          ["germany-2018", t("Germany, 2018")],
          ["france-2018", t("France, 2018")],
        ],
        wide: true,
      },
      { ...moneyField("pension", t("Standard pension")), blank: t("Optional") },
      NET_RATE,
    ],
    headline: adjustmentsHeadline,
    draw: ({ rows }) =>
      columnChart({
        title: t("The pension by claim age"),
        rows,
        x: [t("Claim age"), "claim_age", plain],
        yTitle: t("Share of the standard pension"),
        ys: [
          [t("The scheme"), "factor", percent],
          [t("Fair"), "fair_factor", percent],
        ],
        more: [
          [t("Pension|amount"), "pension", amount],
          [t("Lifetime value"), "relative_value", percent],
        ],
      }),
    terms: ({ best_claim_age: best }) =>
      best === null
        ? []
        : [
            [
              t("Fair"),
              t("The pension that is worth the same, over an average life, as the standard one."),
            ],
            [t("Lifetime value"), t("Against a claim at the standard age, which is 100%.")],
          ],
  },
  "deferral/uk": {
    title: t("The UK State Pension"),
    about: t("The State Pension age for a date of birth, and what deferring adds."),
    fields: [
      birthField("birth_date"),
      sexField("sex"),
      { path: "weeks_deferred", label: t("Weeks deferred"), when: (body) => !body.claim_date },
      { path: "claim_date", label: t("Claim date"), kind: "date", when: (body) => body.claim_date },
      {
        ...moneyField("weekly_pension", t("Weekly pension")),
        unit: "£",
        symbol: "£",
        blank: t("The full rate"),
      },
    ],
    headline: (result) =>
      sentences(
        t("State Pension age is {age}, on {date}.", {
          age: ageInWords(result.pension_age),
          date: dateInWords(result.pension_date),
        }),
        result.increment > 0 &&
          t("Deferring for {weeks} weeks adds {extra} a week.", {
            weeks: result.weeks_deferred,
            extra: inPence(result.extra_weekly_pension),
          }),
      ),
    figures: (result) => [
      [t("Extra a week"), result.extra_weekly_pension, inPence, t("for life|extra")],
      [t("Pension given up"), result.pension_forgone, pounds, t("while waiting")],
      [t("Or a lump sum"), result.lump_sum, pounds, t("in place of the extra")],
    ],
    draw: weeklyPension,
    terms: ({ scheme }) => [
      scheme === "new"
        ? [
            t("The new State Pension applies"),
            t("Pension age is from 6 April 2016, so waiting adds 1% for every 9 weeks."),
          ]
        : [
            t("The old State Pension applies"),
            t("Pension age was before 6 April 2016, so waiting adds 1% for every 5 weeks."),
          ],
    ],
  },
  "benefits/us/claim-months": CLAIM_MONTHS,
};
