// A plan in plain sentences.

import {
  LEAST_CHANCE,
  ageInShort,
  ageInWords,
  chance,
  listed,
  percent,
  plain,
  roughPercent,
  whole,
} from "./format.js";
import { claimantsOf, hasClaimToMake, hasPension, moneyOf, namesOf } from "./household.js";

const SLIGHT_EXCESS = 0.1;

const isSameAge = (age, other) => Math.abs(age - other) < 1e-3;

export const byRank = (options) => [...options].sort((one, other) => one.rank - other.rank);

export const isRecommended = (result, option) => option.rank === result.recommended.rank;

/** The option that changes nothing: standard ages and, if it is there, the scenario's own mix. */
export function standardOption({ options, standard_claim_ages: ages }) {
  const standard = byRank(options).filter(
    (option) =>
      !option.employee_claim_ages &&
      option.claim_ages.every((age, place) => isSameAge(age, ages[place])),
  );
  return standard.find((option) => !option.asset_mix) ?? standard[0];
}

export function interval({ low, high }, write) {
  if (write(low) === write(high)) return write(high);
  return `${write(low).replace(/^under .*/, "0")} to ${write(high)}`;
}

/** A sample in which hardly anybody fell short does not show that the chance is zero. */
export function chanceOf({ shortfall_probability: { estimate, high } }) {
  if (estimate >= LEAST_CHANCE) return chance(estimate);
  return `under ${chance(Math.max(high, LEAST_CHANCE))}`;
}

export function agesInShort(scenario, { claim_ages: ages, employee_claim_ages: employee }) {
  const apart = (place) => employee && employee[place] !== ages[place];
  const one = (place) =>
    ageInShort(ages[place]) + (apart(place) ? `+${ageInShort(employee[place])}` : "");
  return claimantsOf(scenario).map(one).join(" / ");
}

function agesInProse(scenario, { claim_ages: ages, employee_claim_ages: employee }) {
  const one = (place) =>
    employee && employee[place] !== ages[place]
      ? `${ageInWords(ages[place])} (employee pension ${ageInWords(employee[place])})`
      : ageInWords(ages[place]);
  return listed([...new Set(claimantsOf(scenario).map(one))]);
}

export function stockShare({ asset_mix: mix }) {
  if (!mix) return null;
  if (typeof mix === "string") return mix.replaceAll("_", " ");
  const shares = mix.map((point) => percent(point.domestic_stock + point.foreign_stock));
  return `${[...new Set(shares)].join(" → ")} stocks`;
}

export function claimSentence({ recommended: plan, assumptions: scenario }) {
  const { people } = scenario;
  const whens = people.map((person, place) => {
    if (!hasClaimToMake(person)) return null;
    const at = (age) => (isSameAge(age, person.age) ? "now" : `at ${ageInWords(age)}`);
    const basic = plan.claim_ages[place];
    const employee = plan.employee_claim_ages?.[place] ?? basic;
    if (employee === basic) return at(basic);
    return `the basic pension ${at(basic)} and the employee pension ${at(employee)}`;
  });
  if (whens.every((when) => !when)) return "There is no claim left to make.";
  if (people.length === 1 && !people[0].name) return `Claim ${whens[0]}.`;
  const names = [namesOf(scenario, true)[0], namesOf(scenario)[1]];
  if (whens[0] === whens[1]) {
    const both = people.every((person) => person.name) ? `${listed(names)} both` : "Both";
    return `${both} claim ${whens[0]}.`;
  }
  const clause = (when, place) => {
    const settled = hasPension(people[place]) ? "has already claimed" : "has no pension to claim";
    return `${names[place]} ${when ? `claims ${when}` : settled}`;
  };
  return `${whens.map(clause).join("; ")}.`;
}

function purchaseSentence(scenario, product) {
  const { person, premium, benefit, term_years: term, deferral_years: wait } = product;
  const money = moneyOf(scenario);
  const offer = scenario.products.find(({ name }) => name === product.name);
  const whose = scenario.people.length > 1 ? ` for ${namesOf(scenario)[person]}` : "";
  const lasting = term === null ? "for life" : `for ${plain(term)} year${term === 1 ? "" : "s"}`;
  if (offer.type === "term_life") {
    const cost = `${money(product.annual_premium || premium)} a year ${lasting}`;
    return `Life insurance${whose}: ${cost}, paying ${money(benefit)} on death.`;
  }
  const start = wait ? ` from age ${ageInWords(scenario.people[person].age + wait)}` : "";
  const terms = [
    `paying ${money(benefit)} a year ${lasting}${start}`,
    offer.escalation && `rising by ${percent(offer.escalation)} a year`,
    offer.guarantee_years && `with a ${offer.guarantee_years}-year guarantee`,
    offer.survivor_share && `then ${percent(offer.survivor_share)} of it to the survivor`,
  ];
  return `An annuity${whose}: ${money(premium)} today, ${terms.filter(Boolean).join(", ")}.`;
}

/** `[sentence, name]` for each product that the plan buys. */
export function purchaseSentences({ recommended: plan, assumptions: scenario }) {
  return plan.products
    .filter((product) => product.units > 1e-9)
    .map((product) => [purchaseSentence(scenario, product), product.name]);
}

export function mixSentence({ recommended: { asset_mix: mix } }) {
  if (!mix) return null;
  const named = {
    hundred_minus_age: "in stocks to a percentage of 100 less the age, and the rest in bonds",
    cash_heavy: "nearly all in cash",
  };
  if (typeof mix === "string") return `Hold the savings ${named[mix]}.`;
  const shares = ({ age: _, ...held }) =>
    listed(
      Object.entries(held)
        .filter(([, share]) => share > 0)
        .map(([asset, share]) => `${percent(share)} ${asset.replace(/_(.*)/, " $1s")}`),
    );
  if (new Set(mix.map(shares)).size === 1) return `Hold the savings as ${shares(mix[0])}.`;
  const stages = mix.map((point) => `${shares(point)} at ${plain(point.age)}`);
  return `Hold the savings as ${stages.join(", moving to ")}.`;
}

/** What "short" means here, as a scenario may set a floor above zero. */
function runningShort(scenario) {
  if (scenario.target_wealth) return "savings falling below their target";
  if (!scenario.reserve) return "running out of savings";
  return `dipping into the reserve of ${moneyOf(scenario)(scenario.reserve)}`;
}

export function riskSentence(result) {
  const { recommended: plan, assumptions: scenario } = result;
  const standard = standardOption(result);
  const opening = `The chance of ${runningShort(scenario)} is ${chanceOf(plan)}`;
  if (!standard || result.options.length === 1) return `${opening}.`;
  if (isRecommended(result, standard)) return `${opening}. Nothing tried beats the standard age.`;
  const otherMix = plan.asset_mix && !standard.asset_mix ? " with the mix unchanged" : "";
  const usual = `claiming at the standard age (${agesInProse(scenario, standard)})${otherMix}`;
  const other = chanceOf(standard);
  const against = other === chanceOf(plan) ? "as it is" : `against ${other}`;
  const compared = `${opening}, ${against} for ${usual}.`;
  const likelier = plan.shortfall_probability.estimate > standard.shortfall_probability.estimate;
  return likelier && plan.shortfall.estimate < standard.shortfall.estimate
    ? `${compared} It is preferred because its shortfalls are smaller or shorter.`
    : compared;
}

export function runnerUpSentence(result) {
  const { recommended: plan, assumptions: scenario } = result;
  const [next] = byRank(result.options).filter((option) => !isRecommended(result, option));
  if (!next) return null;
  const differences = [
    agesInShort(scenario, next) !== agesInShort(scenario, plan) &&
      `claiming at ${agesInProse(scenario, next)}`,
    stockShare(next) !== stockShare(plan) && `with ${stockShare(next) ?? "the mix unchanged"}`,
  ];
  const name = `The runner-up, ${differences.filter(Boolean).join(" ") || "with another mix"},`;
  if (plan.safe && next.safe) return `${name} is safe too, so risk does not decide between them.`;
  if (next.tied_with_best) return `${name} is too close to tell apart in these simulations.`;
  if (plan.safe) return `${name} has too high a chance of running short to count as safe.`;
  const [least, excess] = [plan.shortfall.estimate, next.excess_shortfall];
  if (excess.estimate > least) {
    const [own, best] = [next.shortfall.estimate, least].map(moneyOf(scenario));
    return `${name} is clearly worse: its expected shortfall is ${own}, against ${best}.`;
  }
  const share = (amount) => roughPercent(amount / least);
  const degree = excess.estimate < SLIGHT_EXCESS * least ? "only slightly" : "measurably";
  const size = `${share(excess.estimate)} higher (${interval(excess, share)})`;
  return `${name} is ${degree} worse: its expected shortfall is ${size}.`;
}

export function precisionSentence({ assumptions: scenario, optimality_gap: gap, seed, version }) {
  const { paths, fresh_paths: fresh } = scenario.simulation;
  const room = gap?.high
    ? " Purchases fitted to more futures might cut the expected shortfall by up to " +
      `${moneyOf(scenario)(gap.high)}.`
    : "";
  return (
    `Purchases were chosen on ${whole(paths)} simulated futures and scored on ${whole(fresh)} ` +
    `others (seed ${seed}, Outlast ${version}). Ranges are 95% intervals for the luck of that ` +
    `draw; they do not cover the assumptions being wrong, which matters more.${room}`
  );
}
