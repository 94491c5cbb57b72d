// What is assumed of prices, markets, lives and the law, in words.

import {
  ageBands,
  assetNames,
  assumedOf,
  countrysWords,
  deathRatesPhrase,
  exactMoney,
  labelledSentence,
  lifeTablePhrase,
  withDetails,
} from "./assumed_phrases.js";
import { ageInWords, listed, percent, plain } from "./format.js";
import { namesOf } from "./household.js";
import { clauses, t } from "./language.js";

// Rules without a cap on medical costs give one that nobody reaches.
const NO_MEDICAL_CAP = 1e9;

function sayMedicalCosts(scenario) {
  const { mean_costs: means, copayment, annual_cap: cap, by_income: byIncome } = scenario.medical;
  const money = exactMoney(scenario);
  if (means.every(({ male, female }) => !male && !female)) {
    return t("No medical costs are counted beyond the living cost.");
  }
  const sexes = [...new Set(scenario.people.map(({ sex }) => sex))];
  const mean = (band) => [...new Set(sexes.map((sex) => money(band[sex])))].join(" / ");
  const bySex = means.some(({ male, female }) => male !== female) && sexes.length > 1;
  const sexName = (sex) => (sex === "male" ? t("male|assumed") : t("female|assumed"));
  const isCapped = cap * scenario.money_unit < NO_MEDICAL_CAP;
  return [
    labelledSentence(
      withDetails(
        t("Mean bills a year for each person|assumed"),
        bySex && sexes.map(sexName).join(" / "),
      ),
      ageBands(means, mean),
    ),
    labelledSentence(
      t("The share that you pay|assumed"),
      ageBands(copayment, ({ share }) => percent(share)),
      isCapped && t("up to {amount} a year|assumed", { amount: money(cap) }),
    ),
    byIncome && t("Income changes that share and its cap."),
  ];
}

export function careSentences(scenario, care) {
  const amount = exactMoney(scenario)(care.yearly_cost);
  return [
    care.mean_years === null
      ? t("Long-term care costs {amount} a year, for life.", { amount })
      : t("Long-term care costs {amount} a year, for {years} years on average.", {
          amount,
          years: plain(care.mean_years),
        }),
    labelledSentence(
      t("The yearly chance that it starts|assumed"),
      ageBands(care.onset, (band) => percent(band.yearly_chance)),
    ),
  ];
}

export function sayMedical(scenario, replayed) {
  const care = !replayed && scenario.care;
  return [
    sayMedicalCosts(scenario),
    care ? careSentences(scenario, care) : t("Long-term care is not counted."),
  ];
}

export function sayInflation({ inflation: { rate, volatility }, history }, replayed) {
  if (replayed || history) return [t("As in the history.")];
  const values = { rate: percent(rate), spread: percent(volatility) };
  return [
    volatility > 0
      ? t("{rate} a year on average, give or take {spread}.", values)
      : t("{rate} every year.", values),
  ];
}

export function sayReturns(scenario, replayed) {
  const { markets, history, annual_fee: fee, cash_interest_rate: cash } = scenario;
  const earned = ([key, asset]) =>
    `${asset} ${percent(markets[key].expected_return)} ± ${percent(markets[key].volatility)}`;
  const source = history
    ? t("Drawn from the history {id}, in runs of {years} years.", {
        id: history.id,
        years: history.block_years,
      })
    : labelledSentence(
        t("A year's mean and usual swing, before inflation|assumed"),
        Object.entries(assetNames()).map(earned),
      );
  return [
    replayed ? t("As in the history.") : source,
    fee > 0 ? t("Fees take {rate} a year.", { rate: percent(fee) }) : t("There are no fees."),
    cash !== null && t("Cash accounts earn {rate}.", { rate: percent(cash) }),
    scenario.debt_interest_rate > 0 &&
      t("Debt costs {rate} a year.", { rate: percent(scenario.debt_interest_rate) }),
  ];
}

function mortalitySource({ lee_carter: model, life_table: table, life_tables: tables, basis }) {
  if (table === null && !tables) {
    return model === "japan"
      ? t("Japan's death rates, which go on falling at their past pace.")
      : t("Death rates are from a trend that you fitted.");
  }
  const used = tables ? [tables.male, tables.female].filter(Boolean) : [table];
  const values = { table: listed([...new Set(used.map(lifeTablePhrase))]) };
  return basis === "cohort"
    ? t("From {table}, allowing for longer lives in future.", values)
    : t("From {table}, with no longer lives in future.", values);
}

const lockSentence = ({ announced_changes: isWeakened }) =>
  isWeakened
    ? t("The triple lock stays, but is weakened as the government has announced.")
    : t("The triple lock stays.");

export function sayLifespans(scenario, replayed) {
  const { mortality, people, years } = scenario;
  const health = ({ mortality_multiplier: multiplier }, place) =>
    multiplier !== 1 &&
    labelledSentence(namesOf(scenario, true)[place], deathRatesPhrase(multiplier));
  const ages = listed(people.map(({ age }) => ageInWords(Math.floor(age + years))));
  return [
    !replayed && [mortalitySource(mortality), people.map(health)],
    t("The plan runs for {years} years, to age {ages}.", { years, ages }),
  ];
}

const stretchPhrase = ({ rate, years }) =>
  years === null
    ? t("{amount} a year|assumed", { amount: percent(rate) })
    : t("{rate} a year for {years} years|assumed", { rate: percent(rate), years: plain(years) });

function scheduleSentences(schedule) {
  const { early, late, shortest_deferral: shortest, steps_per_year: steps } = schedule;
  const stretches = (list) => clauses(list.map(stretchPhrase)) || t("none|assumed");
  return [
    t("The standard age is {age}.", { age: ageInWords(schedule.pension_age) }),
    labelledSentence(t("Taken off for an early claim|assumed"), stretches(early)),
    labelledSentence(
      t("Added for deferral|assumed"),
      stretches(late),
      shortest > 0 && t("nothing for under {years} years|assumed", { years: plain(shortest) }),
      steps !== null && t("in {steps} steps a year|assumed", { steps }),
    ),
  ];
}

function indexationSentence({ share_of_inflation: share, margin, floor, cap }) {
  // The widest limits that a scenario may give are as good as none.
  return labelledSentence(
    t("Pensions rise by|assumed"),
    t("{share} of inflation|assumed", { share: percent(share) }),
    margin !== 0 && t("plus {rate}|assumed", { rate: percent(margin) }),
    floor > -0.5 && t("at least {rate}|assumed", { rate: percent(floor) }),
    cap < 1 && t("at most {rate}|assumed", { rate: percent(cap) }),
  );
}

function survivorsPensionSentence(terms) {
  const { share, from_age: start, tops_up: topsUp, includes_increment: withIncrement } = terms;
  if (!share) return t("A survivor inherits no pension.");
  return labelledSentence(
    t("A survivor gets|assumed"),
    t("{share} of the other's pension|assumed", { share: percent(share) }),
    withIncrement && t("with what deferral added|assumed"),
    start > 0 && t("from {from}|assumed", { from: ageInWords(start) }),
    topsUp ? t("if that is more than their own|assumed") : t("besides their own|assumed"),
  );
}

/** Each rule is said where the scenario's rules have its field. */
function pensionRuleSentences(scenario) {
  const rules = scenario.public_pension;
  const has = (field) => Object.hasOwn(rules, field);
  const band = ({ threshold, rate }) =>
    t("{rate} above {amount}|assumed", {
      rate: percent(rate),
      amount: exactMoney(scenario)(threshold),
    });
  return [
    has("deferral_increment") &&
      t("Each year of deferral adds {more}, and each year early takes off {less}.", {
        more: percent(rules.deferral_increment),
        less: percent(rules.early_reduction),
      }),
    has("slide") &&
      t(
        "The basic pension falls behind prices by {basic}, and the employee pension by {employee}.",
        {
          basic: stretchPhrase(rules.slide.basic),
          employee: stretchPhrase(rules.slide.employee),
        },
      ),
    rules.taxation === "none" && t("Here, no tax or premiums are charged."),
    has("triple_lock") &&
      (rules.triple_lock ? lockSentence(rules) : t("Pensions rise with prices only.")),
    rules.scotland && t("Scottish rates of tax apply."),
    rules.thresholds_frozen_years > 0 &&
      t("Tax thresholds are frozen for {years} years.", { years: rules.thresholds_frozen_years }),
    has("pension_credit") &&
      (rules.pension_credit
        ? t("Pension Credit is claimed when due.")
        : t("Pension Credit is not claimed.")),
    has("state_tax_rate") && t("State tax is {rate}.", { rate: percent(rules.state_tax_rate) }),
    has("medicare") &&
      (rules.medicare
        ? t("Medicare's premiums are paid from 65.")
        : t("Medicare's premiums are left out.")),
    has("schedule") && scheduleSentences(rules.schedule),
    has("indexation") && indexationSentence(rules.indexation),
    has("survivor") && survivorsPensionSentence(rules.survivor),
    has("tax_bands") &&
      labelledSentence(t("Tax|assumed"), clauses(rules.tax_bands.map(band)) || t("none|assumed")),
  ];
}

export function sayRules(scenario, replayed) {
  const reform = !replayed && scenario.political_risk;
  return [
    countrysWords(assumedOf(scenario).scope),
    pensionRuleSentences(scenario),
    reform &&
      t(
        "Each year there is a {chance} chance of a reform, which cuts pensions by {cut} at once " +
          "and by {drift} a year after.",
        {
          chance: percent(reform.yearly_chance),
          cut: percent(reform.benefit_cut),
          drift: percent(reform.indexation_cut),
        },
      ),
  ];
}
