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
import {
  claimantsOf,
  countryOf,
  countryWord,
  hasClaimToMake,
  hasPension,
  moneyOf,
  namesOf,
} from "./household.js";
import { IN_ENGLISH, clauses, sentences, t } from "./language.js";
import { byRank, isPriced, isSameAge, safetyDecides, standingOf } from "./plan_ranking.js";
import { claimingRule } from "./server_words.js";

const SLIGHT_EXCESS = 0.1;

/** The money that a plan puts in ladders today. */
export const setAside = (plan) => plan.safe_savings.reduce((sum, { amount }) => sum + amount, 0);

export function interval({ low, high }, write) {
  if (write(low) === write(high)) return write(high);
  const isLeast = write(low) === chance(0);
  return t("{low} to {high}", { low: isLeast ? "0" : write(low), high: write(high) });
}

/** Where hardly anybody fell short, the interval's upper end would read as more than the estimate
 * of a riskier plan, so it is left to `interval`. */
export function chanceOf({ shortfall_probability: { estimate, high } }) {
  return estimate < LEAST_CHANCE && high > LEAST_CHANCE ? t("near 0%") : chance(estimate);
}

export function agesInShort(scenario, plan) {
  const { claim_ages: ages, employee_claim_ages: employee, survivor_claim_age: second } = plan;
  if (second) {
    return t("{own}, survivor's {second}", {
      own: ageInShort(ages[0]),
      second: ageInShort(second),
    });
  }
  const apart = (place) => employee && employee[place] !== ages[place];
  const one = (place) =>
    ageInShort(ages[place]) + (apart(place) ? `+${ageInShort(employee[place])}` : "");
  return claimantsOf(scenario).map(one).join(" / ");
}

export function agesInProse(scenario, plan) {
  const { claim_ages: ages, employee_claim_ages: employee, survivor_claim_age: second } = plan;
  const both = (place, other) => ({ own: ageInWords(ages[place]), other: ageInWords(other) });
  if (second) return t("{own} (as a survivor {other})", both(0, second));
  const one = (place) =>
    employee && employee[place] !== ages[place]
      ? t("{own} (employee pension {other})", both(place, employee[place]))
      : ageInWords(ages[place]);
  return listed([...new Set(claimantsOf(scenario).map(one))]);
}

export function stockShare({ asset_mix: mix }) {
  if (!mix) return null;
  if (mix === "cash_heavy") return t("nearly all cash");
  if (typeof mix === "string") return t("stocks at 100 less the age");
  const shares = mix.map((point) => percent(point.domestic_stock + point.foreign_stock));
  return t("{share} stocks", { share: [...new Set(shares)].join(" → ") });
}

/** When each person claims, such as "now" or "at 70"; null for one with no claim to make. */
export function claimTimes(scenario, plan) {
  return scenario.people.map((person, place) => {
    const at = (age) =>
      isSameAge(age, person.age) ? t("now") : t("at {age}", { age: ageInWords(age) });
    const [basic, second] = [plan.claim_ages[place], plan.survivor_claim_age];
    const hasOwn = hasClaimToMake(scenario, person);
    if (second) {
      const times = { when: at(second), own: at(basic) };
      return hasOwn && person.basic_pension
        ? t("as a survivor {when} and on their own record {own}", times)
        : t("as a survivor {when}", times);
    }
    if (!hasOwn) return null;
    const employee = plan.employee_claim_ages?.[place] ?? basic;
    if (employee === basic) return at(basic);
    const times = { basic: at(basic), employee: at(employee) };
    return t("the basic pension {basic} and the employee pension {employee}", times);
  });
}

export function claimSentence(result) {
  const { recommended: plan, assumptions: scenario } = result;
  // Only the server knows the calendar months, and which claims would add nothing.
  if (countryOf(scenario).hasSpousesClaims) return claimingRule(result);
  const [{ people }, whens] = [scenario, claimTimes(scenario, plan)];
  const [when] = whens;
  if (whens.every((one) => !one)) return t("There is no claim left to make.");
  if (people.length === 1 && !people[0].name) return t("Claim {when}.", { when });
  const names = [namesOf(scenario, true)[0], namesOf(scenario)[1]];
  if (when === whens[1]) {
    return people.every((person) => person.name)
      ? t("{names} both claim {when}.", { names: listed(names), when })
      : t("Both claim {when}.", { when });
  }
  const [first, second] = whens.map((own, place) => {
    const who = names[place];
    if (own) return t("{who} claims {when}", { who, when: own });
    return hasPension(scenario, people[place])
      ? t("{who} has already claimed", { who })
      : t("{who} has no pension to claim", { who });
  });
  return second ? t("{first}; {second}.", { first, second }) : t("{first}.", { first });
}

function forYears(years) {
  if (years === null) return t("for life");
  return years === 1 ? t("for 1 year") : t("for {years} years", { years: plain(years) });
}

const rising = (rate) => rate && t("rising by {rate} a year", { rate: percent(rate) });

const potOf = (scenario) => countryWord(countryOf(scenario).potName);

function purchaseSentence(scenario, product) {
  const { person, premium, term_years: term, deferral_years: wait } = product;
  const money = moneyOf(scenario);
  const named = (wanted) => scenario.products.find(({ name }) => name === wanted);
  // One that a pot buys may be listed only under its own name.
  const offer = named(product.name) ?? named(product.name.replace(/^pot_/, ""));
  const whose = [
    scenario.people.length > 1 && t(" for {who}", { who: namesOf(scenario)[person] }),
    product.source === "pension_pot" && t(" from the {pot}", { pot: potOf(scenario) }),
  ]
    .filter(Boolean)
    .join("");
  const parts = { whose, benefit: money(product.benefit), lasting: forYears(term) };
  if (offer.type === "term_life") {
    return t("Life insurance{whose}: {cost} a year {lasting}, paying {benefit} on death.", {
      ...parts,
      cost: money(product.annual_premium || premium),
    });
  }
  const age = ageInWords(scenario.people[person].age + wait);
  const terms = clauses(
    wait
      ? t("paying {benefit} a year {lasting} from age {age}", { ...parts, age })
      : t("paying {benefit} a year {lasting}", parts),
    rising(offer.escalation),
    offer.guarantee_years && t("with a {guarantee_years}-year guarantee", offer),
    offer.survivor_share &&
      t("then {share} of it to the survivor", { share: percent(offer.survivor_share) }),
  );
  return t("An annuity{whose}: {cost} today, {terms}.", { whose, cost: money(premium), terms });
}

/** `[sentence, name]` for each product that the plan buys. */
export function purchaseSentences({ recommended: plan, assumptions: scenario }) {
  return plan.products
    .filter((product) => product.units > 1e-9)
    .map((product) => [purchaseSentence(scenario, product), product.name]);
}

export function ladderSentences({ recommended: plan, assumptions: scenario }) {
  const money = moneyOf(scenario);
  return plan.safe_savings.map(({ amount, payment, escalation, ...ladder }) => {
    const [wait, years] = [ladder.deferral_years, ladder.term_years - ladder.deferral_years];
    const terms = clauses(
      t("{payment} a year {lasting}", { payment: money(payment), lasting: forYears(years) }),
      wait && t("starting in {years} years", { years: wait + 1 }),
      rising(escalation),
    );
    const parts = { amount: money(amount), pot: potOf(scenario), terms };
    return ladder.source === "pension_pot"
      ? t(
          "Set aside {amount} of the {pot} in deposits or government bonds that pay out {terms}.",
          parts,
        )
      : t("Set aside {amount} in deposits or government bonds that pay out {terms}.", parts);
  });
}

const ASSET_NAMES = {
  domestic_stock: t("domestic stocks"),
  domestic_bond: t("domestic bonds"),
  foreign_stock: t("foreign stocks"),
  foreign_bond: t("foreign bonds"),
  cash: t("cash"),
};

function mixInWords(mix) {
  if (mix === "cash_heavy") return t("nearly all in cash");
  if (typeof mix === "string") {
    return t("in stocks to a percentage of 100 less the age, and the rest in bonds");
  }
  const shares = (point) =>
    listed(
      Object.entries(ASSET_NAMES)
        .filter(([name]) => point[name] > 0)
        .map(([name, asset]) => t("{share} {asset}", { share: percent(point[name]), asset })),
    );
  if (new Set(mix.map(shares)).size === 1) return t("as {shares}", { shares: shares(mix[0]) });
  const stage = (point) =>
    t("{shares} at {age}", { shares: shares(point), age: ageInWords(point.age) });
  return t("as {shares}", { shares: mix.map(stage).join(t(", moving to ")) });
}

export function mixSentence({ recommended: { asset_mix: mix, safe_savings: ladders } }) {
  if (!mix) return null;
  const how = mixInWords(mix);
  return ladders.length
    ? t("Hold the other savings {how}.", { how })
    : t("Hold the savings {how}.", { how });
}

/** What a plan buys and sets aside, and how it holds the rest. */
export function holdingSentences(scenario, plan) {
  const alone = { assumptions: scenario, recommended: plan };
  const bought = purchaseSentences(alone).map(([sentence]) => sentence);
  return sentences(
    bought.length ? bought : t("Buy no annuity or insurance."),
    ladderSentences(alone),
    mixSentence(alone),
  );
}

/** `sized` gives the gap at the price of risk, which dwarfs the savings if debt is likely. */
export function runnerUpSentence(result, { sized }) {
  const { recommended: plan, assumptions: scenario } = result;
  const [, next] = byRank(result.options);
  if (!next) return null;
  const differences = [
    agesInShort(scenario, next) !== agesInShort(scenario, plan) &&
      t("claiming at {ages}", { ages: agesInProse(scenario, next) }),
    stockShare(next) !== stockShare(plan) &&
      t("with {mix}", { mix: stockShare(next) ?? t("the mix unchanged") }),
  ].filter(Boolean);
  const what = differences.join(IN_ENGLISH ? " " : "、") || t("with another mix");
  const is = (verdict) => t("The runner-up, {what}, {verdict}.", { what, verdict });
  const reason = {
    safe: t("is safe too, so risk does not decide between them"),
    risky: t("scores better, but was passed over for its chance of running short"),
    frugal: t("has less shortfall, but only by cutting spending more"),
    tied: t("is too close to tell apart in these simulations"),
    worse: safetyDecides(result) && t("has too high a chance of running short to count as safe"),
  }[standingOf(result, next)];
  if (reason) return is(reason);
  const money = moneyOf(scenario);
  if (isPriced(result)) {
    const gap = money(next.excess_cost.estimate);
    const worse = sized
      ? t("scores worse by {gap} with risk and wealth weighed together", { gap })
      : t("scores worse with risk and wealth weighed together");
    const rarer = next.shortfall_probability.estimate < plan.shortfall_probability.estimate;
    if (!rarer || chanceOf(next) === chanceOf(plan)) return is(worse);
    const lower = chanceOf(next);
    return is(
      t("{worse}, though its chance of running short is lower ({lower})", { worse, lower }),
    );
  }
  const [least, excess] = [plan.shortfall.estimate, next.excess_shortfall];
  if (excess.estimate > least) {
    const [own, best] = [money(next.shortfall.estimate), money(least)];
    return is(
      t("is clearly worse: its expected shortfall is {own}, against {best}", { own, best }),
    );
  }
  const share = (amount) => roughPercent(amount / least);
  const parts = {
    degree: excess.estimate < SLIGHT_EXCESS * least ? t("only slightly") : t("measurably"),
    size: share(excess.estimate),
    range: interval(excess, share),
  };
  return is(t("is {degree} worse: its expected shortfall is {size} higher ({range})", parts));
}

export function precisionSentence(result) {
  const { assumptions: scenario, optimality_gap: gap, seed, version } = result;
  const { paths, fresh_paths: fresh } = scenario.simulation;
  const room = gap?.high && moneyOf(scenario)(gap.high);
  return sentences(
    t(
      "Purchases were chosen on {paths} simulated futures and scored on {fresh} others (seed " +
        "{seed}, Outlast {version}). Ranges are 95% intervals for the luck of that draw; they do " +
        "not cover the assumptions being wrong, which matters more.",
      { paths: whole(paths), fresh: whole(fresh), seed, version },
    ),
    room &&
      t(
        "Purchases fitted to more futures might be worth as much as a cut of {room} in the " +
          "expected shortfall.",
        { room },
      ),
  );
}
