// A tab of calculators. Each gives its `title`, `about` and short-form `fields`, and for a result
// its `headline`, `figures`, what to `draw`, and the `terms` that need explaining.

import { tiles } from "./blocks.js";
import { lifeFields } from "./calculator_fields.js";
import { englishIfSo, serverWarnings, termList } from "./calculator_notes.js";
import { html } from "./dom.js";
import { exampleName } from "./example_names.js";
import { chooser, unseenNote } from "./fields.js";
import { lookUp, t } from "./language.js";
import { Workbench } from "./workbench.js";

function tablesUsed({ lives = [] }) {
  const titled = ({ table }) => lookUp(`table:${table}`) ?? table;
  const titles = [...new Set(lives.map(titled))].join("; ");
  if (!titles) return null;
  return html("p", { class: "source" }, t("Life table used:"), " ", englishIfSo(titles));
}

/** `partner` has `isIn`, `add` and `remove`, each of the request's body. */
function partnerButton(form, { isIn, add, remove }) {
  const [edit, text] = isIn(form.body)
    ? [remove, t("Leave out the partner")]
    : [add, t("Include a partner")];
  const onclick = () => {
    form.change(edit);
    form.element.querySelector(".partner").focus();
  };
  return html("button", { type: "button", class: "link partner", onclick }, text);
}

export function calculatorTab(catalogue, calculators) {
  const examplesOf = (operation) => catalogue.examples.filter((one) => one.operation === operation);
  const starts = chooser(
    t("Calculator and example"),
    Object.entries(calculators).map(([operation, { title }]) => [
      title,
      examplesOf(operation).map((example) => [example.name, exampleName(example)]),
    ]),
    () => start(),
  );

  function groupsOf(form) {
    const { operation, body } = form;
    const { title, about, fields, takesLife, partner } = calculators[operation];
    const own = typeof fields === "function" ? fields(body) : fields;
    const life = takesLife && !body.annuity_values ? lifeFields(catalogue) : [];
    const shown = [...own, ...life].filter((field) => !field.when || field.when(body));
    const theirs = shown.filter((field) => field.ofPartner);
    const footer = [partner && partnerButton(form, partner), unseenNote(body, shown)];
    return [
      { title, about, fields: shown.filter((field) => !field.ofPartner) },
      { title: theirs.length > 0 && t("The partner"), fields: theirs, footer },
    ];
  }

  function show(result, { operation }) {
    const { headline, figures, draw, terms } = calculators[operation];
    const known = figures?.(result).filter(([, value]) => (value ?? null) !== null) ?? [];
    const tile = ([name, value, write, note]) => [name, write(value), note];
    return [
      html(
        "section",
        { class: "verdict" },
        html("h2", { tabindex: -1, class: "long" }, headline(result)),
        known.length > 0 && tiles(...known.map(tile)),
      ),
      serverWarnings(result),
      draw(result),
      termList(terms?.(result)),
      tablesUsed(result),
    ];
  }

  const choosers = [starts.element];
  const runLabel = t("Calculate");
  const bench = new Workbench(catalogue, { choosers, groupsOf, show, runLabel });

  function start() {
    const example = catalogue.examples.find(({ name }) => name === starts.menu.value);
    return bench.start(example, { run: !calculators[example.operation].slow });
  }

  return { element: bench.element, start };
}
