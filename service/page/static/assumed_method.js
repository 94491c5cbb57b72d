// How plans were tried and judged, in words, and any setting that no sentence covers.

import {
  assumedOf,
  deathRatesPhrase,
  exactMoney,
  labelledSentence,
  mixPhrase,
} from "./assumed_phrases.js";
import { careSentences } from "./assumed_world.js";
import { settingAsText } from "./assumption_list.js";
import { ageInShort, ageInWords, percent, plain, whole } from "./format.js";
import { hasClaimToMake, namesOf } from "./household.js";
import { clauses, t } from "./language.js";
import { holdingSentences } from "./plan_words.js";

const MOST_AGES_LISTED = 12;
const LONGEST_SETTING = 90;

// What the sentences cover, or what changes nothing. Any other field is named unless it is usual.
const SAID_IN_WORDS = new RegExp(
  `^(${[
    "people|accounts|initial_wealth|draw_order|roth_conversions|asset_mix|cash_flows|money_unit",
    "living_cost|living_cost_by_age|flexible_share|flexible_below|survivor_cost_ratio|care|years",
    "medical.(mean_costs|copayment|annual_cap|by_income)|inflation.(rate|volatility)|history",
    "markets.(.*_stock|.*_bond|.*fit)|annual_fee|cash_interest_rate|debt_interest_rate",
    "mortality.(lee_carter|life_table|life_tables|basis)|products|ladders|max_total_premium",
    "reserve|price_of_risk|safe_probability|political_risk|stresses|claim_ages",
    "search.(earliest_age|latest_age|step|separate_tiers|asset_mix)",
    "simulation.(paths|fresh_paths|seed)|public_pension.(deferral_increment|early_reduction)",
    "public_pension.(slide.basic|slide.employee|triple_lock|scotland|thresholds_frozen_years)",
    "public_pension.(pension_credit|state_tax_rate|medicare|tax_bands)",
    "public_pension.(schedule|indexation|survivor)",
  ].join("|")})$`,
);

function sayRanking({ price_of_risk: price, safe_probability: safe, second_aim: aim }) {
  const words = {
    low: t("You put a low price on risk: more wealth is worth some chance of running short."),
    moderate: t("You put a moderate price on risk: safety is weighed against the wealth it costs."),
    high: t("You put a high price on risk: safety is worth giving up much wealth for."),
    unlimited: t("Safety comes first, whatever wealth it costs."),
  };
  const aims = {
    least_premium: t("the one that costs least today|assumed"),
    most_bequest: t("the one that leaves most|assumed"),
    earliest_claim: t("the one that claims first|assumed"),
  };
  return [
    words[price] ??
      t("You would give up {price} of expected wealth to avoid owing 1 for a year.", {
        price: plain(price),
      }),
    safe > 0 &&
      t("A chance of running short up to {chance} counts as safe, and of such plans {aim} wins.", {
        chance: `${Number((100 * safe).toPrecision(6))}%`,
        aim: aims[aim],
      }),
  ];
}

export function sayRisk(scenario, ranked) {
  const amount = exactMoney(scenario)(scenario.reserve);
  return [
    scenario.target_wealth === 0
      ? t("Running short means that savings fall below {amount} while someone is alive.", {
          amount,
        })
      : t("Running short means that savings fall below your target plus a reserve of {amount}.", {
          amount,
        }),
    ranked && sayRanking(scenario),
  ];
}

export function sayReplayedPlan(scenario, { plan, death_ages: deaths, ...held }) {
  const decided = (person, place) => {
    const [age, apart] = [plan.claim_ages[place], plan.employee_claim_ages?.[place]];
    const [second, death] = [place === 0 && plan.survivor_claim_age, deaths?.[place]];
    const at = (when) => ({ age: ageInWords(when) });
    return labelledSentence(
      namesOf(scenario, true)[place],
      hasClaimToMake(scenario, person) && t("claims at {age}|assumed", at(age)),
      apart && apart !== age && t("the employee pension at {age}|assumed", at(apart)),
      second && t("any claim as a survivor from {age}|assumed", at(second)),
      death ? t("dies at {age}|assumed", at(death)) : t("lives to the plan's end|assumed"),
    );
  };
  return [
    scenario.people.map(decided),
    holdingSentences(scenario, held),
    plan.asset_mix && labelledSentence(t("Invested as|assumed"), mixPhrase(plan.asset_mix)),
  ];
}

function sayListedAges(options) {
  const named = options.map((ages) => [...new Set([ages].flat().map(ageInShort))].join(" / "));
  if (named.length <= MOST_AGES_LISTED) return labelledSentence(t("Claim ages|assumed"), named);
  const [from, to] = [Math.min, Math.max].map((end) => ageInWords(end(...options.flat())));
  return t("{count} choices of claim ages, from {from} to {to}.", {
    count: named.length,
    from,
    to,
  });
}

export function sayOptions({ search, claim_ages: options }) {
  if (!search) return Array.isArray(options) ? [sayListedAges(options)] : [];
  const { earliest_age: earliest, latest_age: latest, asset_mix: mixes } = search;
  const tried = {
    fixed: false,
    stock_share: t("Constant shares of stocks are tried too."),
    glide_path: t("Shares of stocks that change over 20 years are tried too."),
  };
  return [
    search.step === "month"
      ? t("Claim ages are searched month by month.")
      : t("Claim ages are searched year by year."),
    earliest !== null && t("None is before {age}.", { age: ageInWords(earliest) }),
    latest !== null && t("None is after {age}.", { age: ageInWords(latest) }),
    search.separate_tiers && t("The basic and employee pensions may start at different ages."),
    Array.isArray(mixes)
      ? mixes.map((mix) => labelledSentence(t("Also tried|assumed"), mixPhrase(mix)))
      : tried[mixes],
  ];
}

function sayOwnStress(scenario, stress) {
  const changed = (share, text) => share !== 0 && text({ share: percent(share) });
  const { mortality_multiplier: multiplier, pension_cut_year: year } = stress;
  const death = (age, place) =>
    age !== null &&
    t("{who} dies by {age}|assumed", { who: namesOf(scenario)[place], age: ageInWords(age) });
  const changes = clauses(
    changed(stress.inflation_change, (it) => t("{share} added to inflation|assumed", it)),
    changed(stress.return_change, (it) => t("{share} added to returns|assumed", it)),
    changed(stress.first_year_stock_fall, (it) => t("stocks lose {share} at first|assumed", it)),
    changed(stress.living_cost_change, (it) => t("{share} added to living costs|assumed", it)),
    multiplier !== 1 && deathRatesPhrase(multiplier),
    (stress.death_ages ?? []).map(death),
    changed(stress.pension_cut, (it) => t("pensions are cut by {share}|assumed", it)),
    year !== null && t("from the year {year}|assumed", { year }),
    stress.care && t("care as follows|assumed"),
  );
  return [
    labelledSentence(t("Your stress {name}|assumed", stress), changes || t("none|assumed")),
    stress.care && careSentences(scenario, stress.care),
  ];
}

export function saySimulation(scenario, given) {
  const [{ paths, fresh_paths: fresh, seed }, { stresses }] = [scenario.simulation, scenario];
  const sizes = { paths: whole(paths), fresh: whole(fresh ?? paths), seed };
  return [
    given
      ? t("Plans are tried on {fresh} simulated futures (seed {seed}).", sizes)
      : t(
          "Plans are chosen on {paths} simulated futures and checked on {fresh} others " +
            "(seed {seed}).",
          sizes,
        ),
    stresses === false && t("The plan is not tried in worse worlds."),
    Array.isArray(stresses) && stresses.map((stress) => sayOwnStress(scenario, stress)),
  ];
}

function unusualSettings(value, usual, path) {
  if (SAID_IN_WORDS.test(path) || JSON.stringify(value) === JSON.stringify(usual ?? null))
    return [];
  if (value === null) return [];
  if (typeof value === "object" && !Array.isArray(value)) {
    return Object.entries(value).flatMap(([key, inner]) =>
      unusualSettings(inner, usual?.[key], path ? `${path}.${key}` : key),
    );
  }
  const text = settingAsText(value);
  return [`${path} = ${text.length > LONGEST_SETTING ? t("your own figures|assumed") : text}`];
}

export function sayOtherSettings(scenario) {
  const settings = unusualSettings(scenario, assumedOf(scenario).defaults, "");
  if (!settings.length) return [];
  return [labelledSentence(t("Not at their defaults|assumed"), settings.join("; "))];
}
