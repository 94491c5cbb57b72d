// One labelled control, bound to a path in a request, with a place for its error.

import { html } from "./dom.js";
import { KINDS } from "./field_kinds.js";
import { setValue, stepsOf, valueAt } from "./field_paths.js";
import { capitalised, listed } from "./format.js";

const IN_THE_JSON = "As in the JSON";
let fieldsMade = 0;

/**
 * `spec` has `path`, `label`, and either a `kind` or `choices` of `[value, text]`; optionally
 * `unit`, `hint`, `blank` and `wide`, and `read` and `write` where one path is not enough.
 */
export class Field {
  /** Why the text typed cannot be put in the request, if it cannot. */
  unreadable = null;

  constructor(spec, body, fallback, onChange) {
    this.path = spec.path;
    this.kind = spec.choices ? {} : KINDS[spec.kind ?? "number"];
    const id = `field-${++fieldsMade}`;
    const value = (spec.read ? spec.read(body) : valueAt(body, spec.path)) ?? undefined;
    const write = (given) => {
      if (spec.write) spec.write(body, given);
      else setValue(body, spec.path, given);
    };
    const changed = () => {
      this.showError(null);
      onChange();
    };
    this.control = spec.choices
      ? this.#menu(spec.choices, value, fallback, write, changed)
      : this.#box(spec, value, fallback, write, changed);
    this.control.id = id;
    this.control.name = spec.path;
    this.control.setAttribute("aria-describedby", `${id}-notes`);
    this.error = html("p", { class: "error" });
    const unit = spec.unit ?? this.kind.unit;
    this.element = html(
      "div",
      { class: spec.wide ? "field wide" : "field" },
      html("label", { for: id }, spec.label, unit ? html("span", {}, ` (${unit})`) : null),
      this.control,
      html("div", { id: `${id}-notes` }, this.error, spec.hint && html("p", {}, spec.hint)),
    );
  }

  /** A box holds the items of its list; a menu shows nothing of what is inside its choice. */
  answersFor(path) {
    return path === this.path || (Boolean(this.kind.read) && path.startsWith(`${this.path}[`));
  }

  showError(message) {
    const reworded = message && (this.kind.reword?.(message) ?? message);
    this.error.textContent = reworded ? capitalised(reworded) : "";
    this.control.setAttribute("aria-invalid", Boolean(message));
  }

  focus() {
    this.control.closest("details")?.setAttribute("open", "");
    this.control.focus();
    this.control.scrollIntoView({ block: "center" });
  }

  #menu(offered, value, fallback, write, changed) {
    const placeOf = (wanted) => offered.findIndex(([choice]) => choice === wanted);
    let [choices, place] = [offered, placeOf(value)];
    if (place < 0 && value === undefined) place = placeOf(fallback);
    if (place < 0) {
      [choices, place] = [[[value, value === undefined ? "Not set" : IN_THE_JSON], ...offered], 0];
    }
    const onchange = () => {
      write(choices[this.control.selectedIndex][0]);
      changed();
    };
    const option = ([, text], own) => html("option", { selected: own === place }, text);
    return html("select", { onchange }, choices.map(option));
  }

  #box(spec, value, fallback, write, changed) {
    const { fits, show, read, type = "text", inputmode } = this.kind;
    if (value !== undefined && !fits(value)) {
      return html("input", { value: IN_THE_JSON, readonly: true });
    }
    const oninput = () => {
      const typed = this.control.value;
      try {
        write(typed.trim() ? read(typed) : undefined);
        this.unreadable = null;
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        this.unreadable = error.message;
      }
      changed();
    };
    return html("input", {
      type,
      inputmode,
      autocomplete: "off",
      value: value === undefined ? "" : show(value),
      placeholder: spec.blank ?? (fallback !== undefined && fits(fallback) && show(fallback)),
      oninput,
      onchange: () => this.showError(this.unreadable),
    });
  }
}

/** A menu that is no part of the request. `groups` are `[heading, [[value, text], …]]`. */
export function chooser(title, groups, onChoice) {
  const id = `field-${++fieldsMade}`;
  const options = (choices) => choices.map(([value, text]) => html("option", { value }, text));
  const menu = html(
    "select",
    { id, onchange: () => onChoice(menu.value) },
    groups.map(([label, choices]) =>
      label ? html("optgroup", { label }, options(choices)) : options(choices),
    ),
  );
  const element = html("div", { class: "field" }, html("label", { for: id }, title), menu);
  return { element, menu };
}

/** The built-in and the uploaded life tables, as a field's choices. */
export function lifeTableChoices(catalogue) {
  const countries = { japan: "Japan", uk: "United Kingdom", us: "United States" };
  return [
    ...Object.entries(countries),
    ...catalogue.lifeTables.map(({ id, title }) => [id, `Uploaded: ${title || id}`]),
  ];
}

/** An example's other settings shape the answer too, so a form must not hide that they exist. */
export function unseenNote(body, fields, implied = []) {
  const seen = new Set([...fields.map((field) => stepsOf(field.path)[0]), ...implied]);
  const unseen = Object.keys(body).filter((name) => !seen.has(name));
  const names = listed(unseen.map((name) => name.replaceAll("_", " ")));
  return names ? html("p", { class: "aside" }, `The JSON also sets ${names}.`) : null;
}

export const SEXES = [
  ["female", "Female"],
  ["male", "Male"],
];
