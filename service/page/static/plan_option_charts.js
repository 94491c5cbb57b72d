// The charts that compare a plan's options, each by the figure that ranks them.

import { foldedTable } from "./blocks.js";
import { heatMap, rowChart } from "./charts.js";
import { ageInShort, chance, percent, plain, roughPercent } from "./format.js";
import { claimantsOf, moneyOf, namesOf } from "./household.js";
import { clauses, sentences, t } from "./language.js";
import {
  byRank,
  isPriced,
  isRecommended,
  safetyDecides,
  standardOption,
  standingOf,
} from "./plan_ranking.js";
import { surveyOf } from "./plan_survey.js";
import { agesInShort, chanceOf, interval, setAside, stockShare } from "./plan_words.js";

const MOST_ROWS = 12;
const FAR_WORSE_CHANCE = 0.1;

/** By standing: its words, the colour of its dot, and the colour and sign of its cell. */
const VERDICTS = {
  recommended: { words: t("Recommended"), dot: "c0", kind: "c0", sign: "★" },
  tied: { words: t("Too close to call"), dot: "c1", kind: "level", sign: "≈" },
  safe: { words: t("Safe too"), dot: "c3", kind: "safe", sign: "✓" },
  frugal: { words: t("Needs more cuts"), dot: "c2", kind: "passed", sign: "↓" },
  risky: { words: t("Too risky"), dot: "c4", kind: "passed", sign: "×" },
  worse: { words: t("Worse|option"), dot: "muted" },
};

const verdictsAmong = (standings) =>
  Object.keys(VERDICTS)
    .filter((one) => standings.includes(one))
    .map((one) => VERDICTS[one]);

const passedOverNote = (standings) =>
  standings.includes("risky") &&
  t(
    "“Too risky” may score better, but was passed over: it is over a limit on risk, or gambles " +
      "on markets, on savings lasting until the claim, or on tax thresholds rising.",
  );

/** A difference that rounds to nothing must not read as none. */
function smallMoney(scenario) {
  const [money, least] = [moneyOf(scenario), 1 / (scenario.money_unit ?? 1)];
  const isTiny = (value) => value > 0 && money(value) === money(0);
  const write = (value) =>
    isTiny(value) ? t("under {figure}", { figure: money(least) }) : money(value);
  return Object.assign(write, { short: money.short });
}

const scoreMeaning = () =>
  t(
    "“Worse by” weighs the risk of running short and any cuts against wealth. It is in today's " +
      "money, but is not a sum that anyone pays.",
  );

const shortfallMeaning = () =>
  t(
    "Expected shortfall weighs how likely, how deep and how long a gap in savings is; less is " +
      "safer.",
  );

/** What ranks the safe plans, if it tells them apart. */
function secondAim({ assumptions: scenario, options }) {
  const meanWait = ({ claim_ages: ages, employee_claim_ages: employee }) => {
    const waits = [ages, employee ?? ages].flatMap((own) =>
      claimantsOf(scenario).map((place) => own[place] - scenario.people[place].age),
    );
    return waits.reduce((sum, wait) => sum + wait, 0) / waits.length;
  };
  const aim = {
    least_premium: {
      axis: t("Paid or set aside today"),
      meaning: t("Of the safe plans, the one that takes least today is best."),
      read: (option) => ({ estimate: option.total_premium + setAside(option) }),
      write: moneyOf(scenario),
    },
    most_bequest: {
      axis: t("Left to heirs"),
      meaning: t("Of the safe plans, the one that leaves most is best."),
      read: (option) => option.expected_bequest,
      write: moneyOf(scenario),
    },
    earliest_claim: {
      axis: t("Years of waiting, on average"),
      meaning: t("Of the safe plans, the one that claims soonest is best."),
      read: (option) => ({ estimate: meanWait(option) }),
      write: plain,
    },
  }[scenario.second_aim];
  const figures = options.filter(({ safe }) => safe).map((option) => aim.read(option).estimate);
  return new Set(figures).size > 1 ? aim : null;
}

/** The figure that puts the recommended option first. */
function rankingMeasure(result) {
  const [write, title] = [smallMoney(result.assumptions), t("The options against the best")];
  const isSafe = safetyDecides(result);
  const aim = isSafe && secondAim(result);
  if (aim) return { title, ...aim };
  if (isPriced(result)) {
    const read = (option) => option.excess_cost;
    return { title, axis: t("Worse by"), meaning: scoreMeaning(), read, write, stretch: true };
  }
  if (isSafe) {
    return {
      title,
      axis: t("Chance of running short"),
      meaning: t(
        "Safe plans come first, and small risks do not decide between them. Where they cost the " +
          "same, the one that leaves most in bad times is best.",
      ),
      read: (option) => ({ ...option.shortfall_probability, text: chanceOf(option) }),
      write: percent,
    };
  }
  return {
    title: t("Shortfall by claim age"),
    axis: t("Expected shortfall"),
    meaning: sentences(
      shortfallMeaning(),
      t("All face the same futures, so two can overlap and still be told apart."),
    ),
    read: (option) => option.shortfall,
    write,
    stretch: true,
  };
}

const byAge = (one, other) =>
  one.claim_ages[0] - other.claim_ages[0] || one.claim_ages.at(-1) - other.claim_ages.at(-1);

function claimHeading(scenario) {
  const names = claimantsOf(scenario)
    .map((place) => namesOf(scenario)[place])
    .join(" / ");
  return scenario.people.length > 1 ? t("Claim age: {names}", { names }) : t("Claim age");
}

const plusSignNote = (plans) =>
  plans.some((plan) => plan.employee_claim_ages) &&
  t("A plus sign joins the ages for the basic and the employee pension.");

export function optionChart(result) {
  const { assumptions: scenario, options } = result;
  const [money, measure] = [smallMoney(scenario), rankingMeasure(result)];
  const standard = standardOption(result);
  const ages = (option) => agesInShort(scenario, option);
  const verdictOf = (option) => VERDICTS[standingOf(result, option)];
  const shown = byRank(options).filter((option, place) => place < MOST_ROWS || option === standard);
  const standings = shown.map((option) => standingOf(result, option));
  const rows = [...shown].sort(byAge).map((option) => ({
    ...measure.read(option),
    name: ages(option),
    detail: clauses(option === standard && t("standard|ages"), stockShare(option)),
    kind: verdictOf(option).dot,
    strong: isRecommended(result, option),
  }));
  const stretch = measure.stretch && rows.every((row) => row.estimate >= 0);
  return rowChart({
    title: measure.title,
    note: sentences(
      measure.meaning,
      t("Each age has its own best purchases."),
      "low" in rows[0] && t("Lines are 95% intervals."),
      safetyDecides(result) && standings.includes("worse") && t("Those in grey are not safe."),
      passedOverNote(standings),
      plusSignNote(shown),
      shown.length < options.length &&
        t("These are the best of {count} options.", { count: options.length }),
    ),
    heading: claimHeading(scenario),
    x: { title: measure.axis, write: measure.write, stretch },
    rows,
    keys: verdictsAmong(standings).map(({ words, dot }) => [words, `dot ${dot}`]),
    numbers: foldedTable(
      t("The options in figures"),
      [
        [t("Claim at"), ages],
        [t("Mix"), stockShare],
        [t("Worse by"), (option) => option.excess_cost?.estimate, money],
        [t("Chance short"), chanceOf],
        [t("95% interval"), (option) => interval(option.shortfall_probability, chance)],
        [t("Shortfall"), (option) => (isPriced(result) ? null : option.shortfall.estimate), money],
        [t("Paid today"), "total_premium", money],
        [t("Set aside"), (option) => setAside(option) || null, money],
        [t("Left to heirs"), (option) => option.expected_bequest?.estimate, money],
        [t("Verdict"), (option) => verdictOf(option).words],
      ],
      shown,
    ),
  });
}

/** The figure for ages that are clearly worse. `brief` writes it in a cell. */
function surveyMeasure(result) {
  const { assumptions: scenario, recommended: plan } = result;
  if (safetyDecides(result)) {
    return {
      axis: t("Chance of running short"),
      meaning: t("A figure is the chance of running short at ages that are not safe."),
      read: (entry) => entry.chance,
      write: Object.assign((share) => chance(share), { short: percent }),
      brief: chance,
    };
  }
  if (isPriced(result) || !plan.shortfall.estimate) {
    return {
      axis: t("Worse by"),
      meaning: t("A figure is how much worse those ages are, with risk and wealth weighed."),
      read: (entry) => entry.behind,
      // Priced risk can come to many times the savings, and then the chance says more.
      isFarWorse: (entry) =>
        entry.behind > result.savings_today &&
        entry.chance > Math.max(FAR_WORSE_CHANCE, 2 * plan.shortfall_probability.estimate),
      write: smallMoney(scenario),
      brief: (value) =>
        moneyOf(scenario, { digits: 2 }).short(Math.max(value, 1 / scenario.money_unit)),
    };
  }
  const more = (share) => (share < 0 ? roughPercent(share) : `+${roughPercent(share)}`);
  const write = (share) =>
    share < 1 ? more(share) : t("×{times}", { times: Number((1 + share).toPrecision(2)) });
  return {
    axis: t("Shortfall against the best"),
    meaning: t("A figure is the expected shortfall at those ages against the recommended plan's."),
    read: (entry) => entry.behind / plan.shortfall.estimate,
    write,
    brief: write,
  };
}

export function claimAgeSurvey(result) {
  const survey = surveyOf(result);
  if (!survey) return null;
  const { assumptions: scenario, recommended: plan } = result;
  const [{ varied, entries }, measure] = [survey, surveyMeasure(result)];
  const standings = entries.map((entry) => entry.standing);
  const ages = (entry) => agesInShort(scenario, entry.plan);
  const verdictOf = (entry) => VERDICTS[entry.standing];
  // A rough figure that is within the noise, or that the ranking does not heed, would mislead.
  const figure = (entry) =>
    entry.isRough && entry.standing !== "worse" ? null : measure.write(measure.read(entry));
  const reading = (entry) => `${ages(entry)}: ${clauses(verdictOf(entry).words, figure(entry))}`;
  const order = (entry) => Object.keys(VERDICTS).indexOf(entry.standing);
  const frame = (where) => ({
    note: sentences(
      where,
      plusSignNote([plan]),
      plan.employee_claim_ages &&
        t("It is placed by the basic pension; all the others start both pensions together."),
      measure.meaning,
      entries.some((entry) => entry.isRough) &&
        t("Ages that were not finalists have rough figures, from fewer futures and one mix."),
      passedOverNote(standings),
    ),
    numbers: foldedTable(
      t("The claim ages in figures"),
      [
        [t("Claim at"), ages],
        [measure.axis, figure],
        [t("Verdict"), (entry) => verdictOf(entry).words],
        [t("Figures|quality"), (entry) => (entry.isRough ? t("Rough") : t("Final"))],
      ],
      [...entries].sort((a, b) => order(a) - order(b) || measure.read(a) - measure.read(b)),
    ),
  });
  const best = { ages: agesInShort(scenario, plan) };
  if (varied.length === 1) {
    const row = (entry) => ({
      name: ages(entry),
      estimate: entry.standing === "worse" ? measure.read(entry) : 0,
      text: entry.standing === "worse" ? figure(entry) : verdictOf(entry).words,
      reading: reading(entry),
      kind: verdictOf(entry).dot,
      strong: entry.standing === "recommended",
    });
    return rowChart({
      title: t("Every claim age"),
      ...frame(t("The recommended plan claims at {ages}.", best)),
      heading: claimHeading(scenario),
      x: { title: measure.axis, write: measure.write },
      rows: [...entries].sort((a, b) => a.ages[varied[0]] - b.ages[varied[0]]).map(row),
    });
  }
  const [first, second] = namesOf(scenario, true).map((who) => t("{who} claims at", { who }));
  const isFarWorse = (entry) => entry.standing === "worse" && measure.isFarWorse?.(entry);
  const cell = (entry) => ({
    ...verdictOf(entry),
    ...(isFarWorse(entry) && { kind: "far-worse", sign: chance(entry.chance) }),
    x: entry.ages[0],
    y: entry.ages[1],
    value: measure.read(entry),
    reading: reading(entry),
    ringed: entry.standing === "recommended",
  });
  return heatMap({
    title: t("Every pair of claim ages"),
    ...frame(t("The star is the recommended plan, {ages}, in the cell nearest to it.", best)),
    x: { title: first, write: ageInShort },
    y: { title: second ?? t("As a survivor, claims at"), write: ageInShort },
    write: measure.brief,
    keys: verdictsAmong(standings)
      .filter(({ sign }) => sign)
      .map(({ words, kind, sign }) => [`${sign} ${words}`, kind]),
    lastKeys: entries.some(isFarWorse)
      ? [[t("Far worse: the chance of running short"), "far-worse"]]
      : [],
    cells: entries.map(cell).sort((one, other) => one.x - other.x || one.y - other.y),
  });
}
