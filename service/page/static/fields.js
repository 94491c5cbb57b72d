// One labelled control, bound to a path in a request, with a place for its error.

import { TIMES_A_YEAR, splitPeriod, tidy } from "./amounts.js";
import { fill, html } from "./dom.js";
import { KINDS } from "./field_kinds.js";
import { setValue, stepsOf, valueAt } from "./field_paths.js";
import { capitalised, listed } from "./format.js";
import { IN_ENGLISH, t } from "./language.js";
import { faultText } from "./server_words.js";

const IN_THE_JSON = t("As in the JSON");
const PERIODS = { year: t("a year"), month: t("a month"), week: t("a week") };
let fieldsMade = 0;

/**
 * `spec` has `path`, `label`, and either a `kind` or `choices` of `[value, text]`; optionally
 * `unit`, `hint`, `blank` and `wide`. Where one path is not enough it has `read` and `write`, and
 * `faults` gives the paths whose errors it shows. `echo` words the value as it was understood.
 * A yearly amount with `periods`, a map from paths to "month" or "week", may be typed by those.
 */
export class Field {
  /** Why the text typed cannot be put in the request, if it cannot. */
  unreadable = null;

  constructor(spec, body, fallback, onChange) {
    Object.assign(this, { spec, body, onChange, path: spec.path });
    this.kind = spec.choices ? {} : KINDS[spec.kind ?? "number"];
    const id = `field-${++fieldsMade}`;
    this.control = spec.choices ? this.#menu(fallback) : this.#box(fallback);
    this.control.id = id;
    this.control.name = spec.path;
    this.control.setAttribute("aria-describedby", `${id}-notes`);
    this.error = html("p", { class: "error" });
    this.echo = html("p", { class: "echo" });
    const unit = spec.unit ?? this.kind.unit;
    const notes = [this.error, this.echo, spec.hint && html("p", {}, spec.hint)];
    this.element = html(
      "div",
      { class: spec.wide || spec.periods ? "field wide" : "field" },
      html("label", { for: id }, spec.label, unit ? html("span", {}, ` (${unit})`) : null),
      spec.periods
        ? html("div", { class: "paired" }, this.control, this.#periodMenu())
        : this.control,
      html("div", { id: `${id}-notes` }, notes),
    );
    this.#showEcho();
  }

  get #value() {
    const { read, path } = this.spec;
    return (read ? read(this.body) : valueAt(this.body, path)) ?? undefined;
  }

  get #periodKey() {
    return this.spec.periodKey ?? this.path;
  }

  get #period() {
    return this.spec.periods?.[this.#periodKey] ?? "year";
  }

  /** A box holds the items of its list; a menu shows nothing of what is inside its choice. */
  answersFor(path) {
    const isWithin = (own) =>
      path === own || (Boolean(this.kind.read) && path.startsWith(`${own}[`));
    return (this.spec.faults?.(this.body) ?? [this.path]).some(isWithin);
  }

  showError(message) {
    const said = message && faultText(this.kind.reword?.(message) ?? message);
    const reworded = said?.replace(/people\[\d\]/g, t("this person"));
    this.error.textContent = reworded ? capitalised(reworded) : "";
    this.control.setAttribute("aria-invalid", Boolean(message));
  }

  focus() {
    this.control.closest("details")?.setAttribute("open", "");
    this.control.focus();
    this.control.scrollIntoView({ block: "center" });
  }

  /** For a value that another field sets too, as a date of birth does the age. */
  refresh() {
    if (!this.spec.follows || this.control === document.activeElement) return;
    const shown = this.#shown();
    if (this.unreadable || this.control.readOnly || shown === this.control.value) return;
    this.control.value = shown;
    this.showError(null);
  }

  #write(value) {
    if (this.spec.write) this.spec.write(this.body, value);
    else setValue(this.body, this.path, value);
  }

  #changed() {
    this.showError(null);
    this.#showEcho();
    this.onChange();
  }

  #showEcho() {
    const value = this.#value;
    const understood = this.spec.echo && !this.unreadable && Number.isFinite(value);
    fill(this.echo, understood && this.spec.echo(value));
  }

  #menu(fallback) {
    const [offered, value] = [this.spec.choices, this.#value];
    const placeOf = (wanted) => offered.findIndex(([choice]) => choice === wanted);
    let [choices, place] = [offered, placeOf(value)];
    if (place < 0 && value === undefined) place = placeOf(fallback);
    if (place < 0) {
      const unlisted = value === undefined ? t("Not set") : IN_THE_JSON;
      [choices, place] = [[[value, unlisted], ...offered], 0];
    }
    const onchange = () => {
      this.#write(choices[this.control.selectedIndex][0]);
      this.#changed();
    };
    const option = ([, text], own) => html("option", { selected: own === place }, text);
    return html("select", { onchange }, choices.map(option));
  }

  #periodMenu() {
    const onchange = () => {
      this.spec.periods[this.#periodKey] = this.periodMenu.value;
      this.control.value = splitPeriod(this.control.value)[1];
      this.#readTyped();
    };
    const option = ([value, text]) =>
      html("option", { value, selected: value === this.#period }, text);
    this.periodMenu = html(
      "select",
      {
        onchange,
        disabled: this.control.readOnly,
        "aria-label": t("How often: {label}", this.spec),
      },
      Object.entries(PERIODS).map(option),
    );
    return this.periodMenu;
  }

  #shown() {
    const value = this.#value;
    if (value === undefined) return "";
    return this.kind.show(this.spec.periods ? value / TIMES_A_YEAR[this.#period] : value);
  }

  #readTyped() {
    const [named, rest] = splitPeriod(this.control.value);
    const { periods } = this.spec;
    if (periods && named) periods[this.#periodKey] = this.periodMenu.value = named;
    const typed = periods ? rest : this.control.value;
    try {
      const value = typed.trim() ? this.kind.read(typed, this.spec) : undefined;
      this.#write(periods && value ? tidy(value * TIMES_A_YEAR[this.#period]) : value);
      this.unreadable = null;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.unreadable = error.message;
    }
    this.#changed();
  }

  #box(fallback) {
    const { fits, show, type = "text", inputmode } = this.kind;
    if (this.#value !== undefined && !fits(this.#value)) {
      return html("input", { value: IN_THE_JSON, readonly: true });
    }
    return html("input", {
      type,
      inputmode,
      autocomplete: "off",
      value: this.#shown(),
      placeholder: this.spec.blank ?? (fallback !== undefined && fits(fallback) && show(fallback)),
      oninput: () => this.#readTyped(),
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
  const countries = { japan: t("Japan"), uk: t("United Kingdom"), us: t("United States") };
  return [
    ...Object.entries(countries),
    ...catalogue.lifeTables.map(({ id, title }) => [
      id,
      t("Uploaded: {title}", { title: title || id }),
    ]),
  ];
}

/** An example's other settings shape the answer too, so a form must not hide that they exist. */
export function unseenNote(body, fields, implied = []) {
  const seen = new Set([...fields.map((field) => stepsOf(field.path)[0]), ...implied]);
  const unseen = Object.keys(body).filter((name) => !seen.has(name));
  const names = listed(IN_ENGLISH ? unseen.map((name) => name.replaceAll("_", " ")) : unseen);
  if (!names) return null;
  return html("p", { class: "aside" }, t("The JSON also sets {names}.", { names }));
}

export const SEXES = [
  ["female", t("Female")],
  ["male", t("Male")],
];
