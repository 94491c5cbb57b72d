// Uploading a life table, and showing how it was read so that it can be checked.

import { get, upload } from "./api.js";
import { tiles, warningList } from "./blocks.js";
import { lineChart } from "./charts.js";
import { fill, html } from "./dom.js";
import { Field, SEXES } from "./fields.js";
import { inWords, listed, percent, plain } from "./format.js";

const CHECKED_FROM_AGE = 65;
const MOST_CHOICES = 5;

function survivalChart(rates) {
  const from = Math.max(CHECKED_FROM_AGE, ...Object.values(rates).map((one) => one.first_age));
  const line = ([sex, { first_age: first, death_probabilities: deaths }]) => {
    const points = [[from, 1]];
    for (const death of deaths.slice(from - first)) {
      const [age, alive] = points.at(-1);
      points.push([age + 1, alive * (1 - death)]);
    }
    return { name: inWords(sex), points };
  };
  return lineChart({
    title: `Survival from ${from}`,
    x: { title: "Age", write: plain },
    y: { title: "Still alive", write: percent },
    lines: Object.entries(rates).map(line),
  });
}

function reading(table, onUse) {
  const expectancy = (sex, name) => {
    const years = table.life_expectancy_at_65[sex];
    return years !== null && [`${name} of 65 lives`, plain(years), "more years, on average"];
  };
  const unnamed = table.choices.length - MOST_CHOICES;
  const named = table.choices.slice(0, MOST_CHOICES).concat(unnamed > 0 ? `${unnamed} more` : []);
  const others = named.length ? [`The file also holds ${listed(named)}.`] : [];
  return [
    html(
      "section",
      { class: "verdict" },
      html("h2", { tabindex: -1, class: "long" }, table.title || "Your life table"),
      html("p", {}, "Compare these with the publisher's figures, as a check on the reading."),
      tiles(expectancy("male", "A man"), expectancy("female", "A woman"), [
        "Ages",
        `${table.ages.first} to ${table.ages.last}`,
        table.year && `in ${table.year}`,
      ]),
      html(
        "div",
        { class: "hand-over" },
        html("button", { class: "primary", onclick: () => onUse(table.id) }, "Use it in the plan"),
        html("small", {}, `Every “Life table” menu now lists it. Its id is ${table.id}.`),
      ),
    ),
    warningList([...table.notes, ...others], "How it was read"),
    survivalChart(table.rates),
  ];
}

export function lifeTableTab(catalogue, onUse) {
  const options = {};
  const fields = [
    { path: "sheet", label: "Sheet", kind: "text", blank: "Worked out" },
    { path: "year", label: "Year", blank: "The latest" },
    { path: "sex", label: "Sex", choices: [[undefined, "As in the file"], ...SEXES] },
  ].map((spec) => new Field(spec, options, undefined, () => fill(problems)));
  const problems = html("div", { class: "error", role: "alert" });
  const status = html("p", { role: "status" });
  const waiting = html("p", { class: "waiting" }, "The table will appear here, as it was read.");
  const answer = html("div", { class: "answer" }, waiting);
  const again = html("button", { hidden: true }, "Read it again");
  let chosen = null;

  async function read(file) {
    chosen = file;
    again.hidden = false;
    fill(problems);
    for (const field of fields) field.showError(field.unreadable);
    if (fields.some((field) => field.unreadable)) return;
    fill(answer, waiting);
    fill(status, `Reading ${file.name}…`);
    try {
      const { id } = await upload("life-tables", file, options);
      const table = await get(`v1/life-tables/${id}`);
      await catalogue.refreshLifeTables();
      if (chosen !== file) return;
      fill(status, `Read ${file.name}.`);
      fill(answer, reading(table, onUse)).querySelector("h2").focus();
    } catch (error) {
      if (chosen !== file) return;
      const [fault] = error.faults ?? [];
      const field = fault && fields.find((one) => one.answersFor(fault.field));
      field?.showError(fault.message);
      fill(status);
      fill(problems, `${file.name}: ${field ? "correct the marked field." : error.message}`);
    }
  }

  const picker = html("input", {
    type: "file",
    onchange() {
      const [file] = picker.files;
      picker.value = "";
      if (file) read(file);
    },
  });
  const onsubmit = (event) => {
    event.preventDefault();
    if (chosen) read(chosen);
  };
  const form = html(
    "form",
    { class: "card", onsubmit },
    html(
      "label",
      { class: "drop" },
      html("strong", {}, "Drop a life table anywhere, or choose a file"),
      html("span", {}, "Excel, CSV, text, XTbML or JSON, as it was published or saved."),
      picker,
    ),
    html(
      "fieldset",
      {},
      html("legend", {}, "If the file holds several tables"),
      html("div", { class: "fields" }, fields.map((field) => field.element)),
    ),
    html("div", { class: "actions" }, problems, status, again),
  );
  const outcome = html("div", { class: "card outcome" }, answer);
  return { element: html("div", { class: "workbench" }, form, outcome), read };
}
