// What a question asks for besides the household.

import { Refusal, get, upload } from "./api.js";
import { fill, html } from "./dom.js";
import { namesOf } from "./household.js";
import { t } from "./language.js";
import { faultText } from "./server_words.js";

function comparedPlan(scenario, which) {
  const planIn = (body) => ((body.plans ??= [{}, {}])[which] ??= {});
  const names = namesOf(scenario, true);
  const isToClaim = (place) => (scenario.people[place]?.claimed_at ?? null) === null;
  const age = (_, place, people) => ({
    path: `plans[${which}].claim_ages[${place}]`,
    label: people.length > 1 ? t("{who}: claim at", { who: names[place] }) : t("Claim at"),
    kind: "age",
    faults: () => [`plans[${which}].claim_ages[${place}]`, `plans[${which}].claim_ages`],
    write(body, given) {
      const plan = planIn(body);
      const kept = (at) => (isToClaim(at) ? plan.claim_ages?.[at] : null);
      const ages = people.map((__, at) => (at === place ? given : kept(at)) ?? null);
      if (ages.some((one) => one !== null)) plan.claim_ages = ages;
      else delete plan.claim_ages;
    },
  });
  const purchases = {
    path: `plans[${which}].purchases`,
    label: t("Annuities and money set aside"),
    wide: true,
    choices: [
      [undefined, t("The best for those ages")],
      ["none", t("None")],
    ],
    read(body) {
      const given = body.plans?.[which]?.purchases;
      return given && !Object.keys(given).length ? "none" : given;
    },
    write: (body, chosen) => (planIn(body).purchases = chosen === "none" ? {} : chosen),
  };
  return {
    title: which ? t("Plan B") : t("Plan A"),
    about: t("Leave the ages empty for the recommended plan."),
    fields: [
      ...scenario.people
        .slice(0, 2)
        .map(age)
        .filter((_, at) => isToClaim(at)),
      purchases,
    ],
  };
}

let histories = null;

async function listHistories(form) {
  histories = await get("v1/histories").catch(() => []);
  if (form.operation === "plans/backtest") form.load(form.operation, form.body);
}

function historyUpload(form) {
  const country = html("input", { autocomplete: "off", placeholder: t("If it has several") });
  const problem = html("p", { class: "error" });
  const onchange = async ({ target }) => {
    const [[file], named] = [target.files, country.value.trim()];
    try {
      const { id } = await upload("histories", file, named ? { country: named } : {});
      await listHistories(form);
      form.change((body) => (body.history = id));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      fill(problem, `${file.name}: ${faultText(error.message)}`);
      target.value = "";
    }
  };
  const labelled = (text, control) =>
    html("div", { class: "field apart" }, html("label", {}, text, control));
  return [
    labelled(t("Country to take from a file"), country),
    labelled(
      t("Add a file of past returns and inflation"),
      html("input", { type: "file", onchange }),
    ),
    problem,
  ];
}

function historyGroup(form) {
  if (!histories) {
    histories = [];
    listHistories(form);
  }
  const choices = histories.map(({ id, title }) => [id, title]);
  return {
    about: t(
      "The recommended plan is run from each start year. A history has a row for each year, with " +
        "the returns of stocks and bonds, and inflation. The server keeps that file's figures.",
    ),
    fields: [{ path: "history", label: t("History"), choices, wide: true }],
    footer: historyUpload(form),
  };
}

export function questionFields(form, scenario) {
  const risk = { path: "max_shortfall_probability", label: t("Highest chance of running short") };
  const groupsOf = {
    "plans/spending": () => [{ fields: [{ ...risk, kind: "percent", wide: true }] }],
    "plans/compare": () => [0, 1].map((which) => comparedPlan(scenario, which)),
    "plans/backtest": () => [historyGroup(form)],
  };
  return groupsOf[form.operation]?.() ?? [];
}
