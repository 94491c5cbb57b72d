// What may go wrong with a plan: running short, cuts in spending, and worse worlds.

import { table } from "./blocks.js";
import { html } from "./dom.js";
import { LEAST_CHANCE, capitalised, chance, listed, roughPercent, whole } from "./format.js";
import { claimantsOf, moneyOf, namesOf } from "./household.js";
import { sentences, t } from "./language.js";
import { safetyDecides } from "./plan_ranking.js";
import { agesInProse, agesInShort, chanceOf, claimTimes } from "./plan_words.js";
import { spendingRule, stressName } from "./server_words.js";

// The chance at which the server finds `affordable_living_cost`.
const AFFORDABLE_CHANCE = 0.05;
// Above this chance, that the money will run out is the news, and comes before the plan.
const LIKELY_CHANCE = 0.5;
// A difference in the bequest is named from this share of a year's living cost.
const NOTABLE_BEQUEST = 0.02;

export const willRunOut = ({ recommended: plan }) =>
  plan.shortfall_probability.estimate > LIKELY_CHANCE;

/** The baseline, unless the recommended option is that very plan. */
export function otherBaseline({ baseline, against_baseline: change }) {
  return change?.shortfall || change?.expected_bequest ? baseline : null;
}

/** What "short" means here, as a scenario may set a floor above zero. */
function runningShort(scenario) {
  if (scenario.target_wealth) return t("savings falling below their target");
  if (!scenario.reserve) return t("running out of savings");
  return t("dipping into the reserve of {amount}", { amount: moneyOf(scenario)(scenario.reserve) });
}

/** Someone past the standard age can claim no sooner than today. */
function baselineClaim(scenario, usual) {
  const times = claimTimes(scenario, usual).filter(Boolean);
  if (!times.length) return null;
  if (times.every((when) => when === t("now"))) return t("claiming now");
  return t("claiming at the standard age ({ages})", { ages: agesInProse(scenario, usual) });
}

const whyRiskier = (result) =>
  safetyDecides(result)
    ? t("Both are within the risk that you would bear.")
    : t("That extra risk is outweighed by the wealth gained, at the weight given to safety.");

export function riskSentence(result) {
  const { recommended: plan, assumptions: scenario, against_baseline: change } = result;
  const usual = otherBaseline(result);
  const own = { event: runningShort(scenario), chance: chanceOf(plan) };
  if (!usual) return t("The chance of {event} is {chance}.", own);
  const unchanged = [
    baselineClaim(scenario, usual),
    t("buying nothing"),
    plan.safe_savings.length && t("setting nothing aside"),
    plan.asset_mix && t("keeping the mix"),
  ];
  const parts = { ...own, usual: chanceOf(usual), meaning: listed(unchanged.filter(Boolean)) };
  if (parts.usual === own.chance) {
    return t("The chance of {event} is {chance}, as it is for the baseline: {meaning}.", parts);
  }
  return sentences(
    t("The chance of {event} is {chance}, against {usual} for the baseline: {meaning}.", parts),
    change.shortfall_probability > 0 &&
      (change.shortfall < 0 ? t("But its shortfalls are smaller or shorter.") : whyRiskier(result)),
  );
}

export function heirsSentence(result) {
  if (!otherBaseline(result)) return null;
  const [scenario, gain] = [result.assumptions, result.against_baseline.expected_bequest];
  const amount = moneyOf(scenario)(Math.abs(gain));
  if (Math.abs(gain) < NOTABLE_BEQUEST * scenario.living_cost) {
    return t("Heirs get about as much on average, at today's prices.");
  }
  return gain > 0
    ? t("Heirs get {amount} more on average, at today's prices.", { amount })
    : t("Heirs get {amount} less on average, at today's prices.", { amount });
}

export function whenShortSentence(result) {
  const { recommended: plan, assumptions: scenario } = result;
  const ages = plan.first_short_ages;
  if (!ages || plan.shortfall_probability.estimate <= AFFORDABLE_CHANCE) return null;
  const youngest = Math.min(...ages);
  const parts = { who: namesOf(scenario)[ages.indexOf(youngest)], age: whole(youngest) };
  const when = ages.length > 1 ? t("by the time {who} is {age}", parts) : t("by age {age}", parts);
  if (!willRunOut(result)) return t("If savings do run short, it is typically {when}.", { when });
  return scenario.target_wealth || scenario.reserve
    ? t("Savings are likely to fall too low, typically {when}.", { when })
    : t("Savings are likely to run out, typically {when}.", { when });
}

export function affordableSentence(result) {
  const { affordable_living_cost: cost, assumptions: scenario } = result;
  if (!cost) return null;
  const money = moneyOf(scenario);
  const { affordable_claim_ages: ages, affordable_survivor_claim_age: second } = result;
  const claims = claimTimes(scenario, { claim_ages: ages, survivor_claim_age: second })
    .map((when, place) => when && t("{who} claims {when}", { who: namesOf(scenario)[place], when }))
    .filter(Boolean);
  return t(
    "A living cost of about {cost} a year, in place of {given}, would bring the chance of running " +
      "short down to {chance}{condition}.",
    {
      cost: money(cost),
      given: money(scenario.living_cost),
      chance: chance(AFFORDABLE_CHANCE),
      condition: claims.length ? t(", if {claims}", { claims: listed(claims) }) : "",
    },
  );
}

export function spendingRuleSentences(result) {
  if (!result.spending_rule) return null;
  const { probability, mean_years: years, depth } = result.recommended.spending_cuts;
  const cuts = {
    chance: chance(probability),
    depth: roughPercent(depth),
    count: Math.max(Math.round(years), 1),
  };
  return sentences(
    spendingRule(result),
    probability < LEAST_CHANCE
      ? t("Hardly any future needed a cut.")
      : t(
          "The chance of any cut is {chance}. On average cuts then take {depth} off the living " +
            "cost, in {count} of the years.",
          cuts,
        ),
  );
}

const worstFirst = (stresses) =>
  [...stresses].sort(
    (one, other) => other.shortfall_probability.estimate - one.shortfall_probability.estimate,
  );

/** The least and the greatest chance of running short over the stresses, and the worst one. */
export function stressRange({ stresses, assumptions: scenario }) {
  if (!stresses.length) return null;
  const sorted = worstFirst(stresses);
  const [most, least] = [sorted[0], sorted.at(-1)].map(chanceOf);
  const range = t("{low} to {high}", { low: least, high: most });
  return { range, most, worst: stressName(sorted[0], scenario) };
}

export function stressSentence(result) {
  const found = stressRange(result);
  return (
    found &&
    t("If one assumption is wrong, the chance runs from {range}. It is highest if {worst}.", found)
  );
}

export function stressTable({ stresses, recommended: plan, assumptions: scenario }) {
  if (!stresses.length) return null;
  const title = t("If the assumptions are wrong");
  const better = (stress) =>
    agesInShort(scenario, {
      claim_ages: stress.best_claim_ages,
      employee_claim_ages: stress.best_employee_claim_ages,
      survivor_claim_age: stress.best_survivor_claim_age,
    });
  const row = (stress) => ({
    world: capitalised(stressName(stress, scenario)),
    chance: chanceOf(stress),
    ages: stress.changes_ages ? better(stress) : t("No|other ages"),
  });
  const names = claimantsOf(scenario).map((place) => namesOf(scenario)[place]);
  const notes = sentences(
    t(
      "The same plan, with one change at a time. Other ages are those to choose if that change " +
        "were known in advance.",
    ),
    scenario.people.length > 1 && t("They are for {names}.", { names: names.join(" / ") }),
    stresses.some((one) => one.changes_ages && one.best_employee_claim_ages) &&
      t("A plus sign joins the ages for the basic and the employee pension."),
  );
  return html(
    "section",
    { class: "stresses" },
    html("h3", {}, title),
    html("p", {}, notes),
    table(
      title,
      [
        [t("If"), "world"],
        [t("Chance short"), "chance"],
        [t("Other ages better?"), "ages"],
      ],
      [{ world: t("All is as assumed"), chance: chanceOf(plan) }, ...worstFirst(stresses).map(row)],
    ),
  );
}
