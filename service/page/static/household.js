// What to call a scenario's people and money.

import { currency } from "./format.js";

export function countryOf(scenario) {
  return String(scenario?.public_pension?.rules ?? "japan").split("-")[0];
}

export const symbolOf = (scenario) => ({ japan: "¥", uk: "£" })[countryOf(scenario)] ?? "";

export const moneyOf = (scenario) => currency(symbolOf(scenario), scenario.money_unit ?? 1);

/** Each person's name, or words that tell them apart. `opening` starts a sentence. */
export function namesOf({ people }, opening = false) {
  const the = opening ? "The" : "the";
  const mixed = new Set(people.map((person) => person.sex)).size === people.length;
  return people.map((person, place) => {
    if (person.name) return person.name;
    if (mixed) return `${the} ${person.sex === "male" ? "man" : "woman"}`;
    return `${the} ${place ? "second" : "first"} partner`;
  });
}

export const hasPension = (person) => person.basic_pension + person.employee_pension > 0;

export const hasClaimToMake = (person) => person.claimed_at === null && hasPension(person);

/** The places in `people` of those whose claim ages are worth showing. */
export function claimantsOf({ people }) {
  const everyone = people.map((_, place) => place);
  const choosing = everyone.filter((place) => hasClaimToMake(people[place]));
  return choosing.length ? choosing : everyone;
}
