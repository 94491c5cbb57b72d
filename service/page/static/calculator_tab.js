// A tab of calculators. Each gives its `title`, short-form `fields`, and `figures` to `draw`.

import { tiles, warningList } from "./blocks.js";
import { html } from "./dom.js";
import { SEXES, chooser, lifeTableChoices, unseenNote } from "./fields.js";
import { Workbench } from "./workbench.js";

function lifeFields(catalogue) {
  return [
    { path: "life_table", label: "Life table", choices: lifeTableChoices(catalogue), wide: true },
    { path: "sex", label: "Sex", choices: SEXES },
    { path: "birth_year", label: "Year of birth", blank: "Optional" },
  ];
}

function tablesUsed({ lives = [] }) {
  const titles = [...new Set(lives.map((life) => life.table))];
  return titles.length > 0 && html("p", { class: "source" }, `Life table: ${titles.join("; ")}.`);
}

export function calculatorTab(catalogue, calculators) {
  const examplesOf = (operation) => catalogue.examples.filter((one) => one.operation === operation);
  const starts = chooser(
    "Calculator and example",
    Object.entries(calculators).map(([operation, { title }]) => [
      title,
      examplesOf(operation).map(({ name, description }) => [name, description]),
    ]),
    () => start(),
  );

  function groupsOf({ operation, body }) {
    const { title, about, fields, takesLife } = calculators[operation];
    const life = takesLife && !body.annuity_values ? lifeFields(catalogue) : [];
    const shown = [...fields.filter((field) => !field.when || field.when(body)), ...life];
    return [{ title, about, fields: shown, footer: unseenNote(body, shown) }];
  }

  function show(result, { operation, body }) {
    const { figures, draw } = calculators[operation];
    const known = figures?.(result).filter(([, value]) => value !== null) ?? [];
    return [
      html(
        "section",
        { class: "verdict" },
        html("h2", { tabindex: -1, class: "long" }, result.summary),
        known.length > 0 && tiles(...known.map(([name, value, write]) => [name, write(value)])),
      ),
      warningList(result.warnings),
      draw(result, body),
      tablesUsed(result),
    ];
  }

  const choosers = [starts.element];
  const bench = new Workbench(catalogue, { choosers, groupsOf, show, runLabel: "Calculate" });

  function start() {
    const example = catalogue.examples.find(({ name }) => name === starts.menu.value);
    return bench.start(example, { run: !calculators[example.operation].slow });
  }

  return { element: bench.element, start };
}
