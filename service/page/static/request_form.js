// A request, editable as a short form and as JSON. Each follows the other.

import { fill, html } from "./dom.js";
import { Field } from "./fields.js";

/** Indented, but with each list of plain values on one line. */
function laidOut(body) {
  const flatList = /\[\n\s*([^[\]{}"]*?)\n\s*\]/g;
  const oneLine = (_, items) => `[${items.replace(/\n\s*/g, " ")}]`;
  return JSON.stringify(body, null, 2).replace(flatList, oneLine);
}

export class RequestForm {
  operation = null;
  body = null;
  #fields = [];
  #jsonFault = null;
  #opened = new Set();

  /** `groupsOf(form)` gives `{title, about, fields, folded, footer}` for the present body. */
  constructor(catalogue, groupsOf, onChange) {
    Object.assign(this, { catalogue, groupsOf, onChange });
    this.groups = html("div", { class: "groups" });
    this.editor = html("textarea", {
      "aria-label": "The request as JSON",
      rows: 18,
      spellcheck: "false",
      autocapitalize: "off",
      oninput: () => this.#readJson(),
    });
    this.jsonError = html("p", { class: "error" });
    const summary = html("summary", {}, "The full JSON");
    this.json = html("details", {}, summary, this.editor, this.jsonError);
    this.element = html("div", {}, this.groups, this.json);
    catalogue.addEventListener("life-tables", () => this.body && this.#draw());
  }

  load(operation, body) {
    Object.assign(this, { operation, body });
    this.#draw();
    this.#writeJson();
  }

  /** For a change that adds or removes fields. */
  change(edit) {
    edit(this.body);
    this.load(this.operation, this.body);
  }

  /** Shows what was typed but cannot be read, and says whether there is any. */
  showUnreadable() {
    if (this.#jsonFault) {
      this.json.open = true;
      this.editor.focus();
      return true;
    }
    for (const field of this.#fields) field.showError(field.unreadable);
    const first = this.#fields.find((field) => field.unreadable);
    first?.focus();
    return Boolean(first);
  }

  /** Puts each fault beside its field, and gives back those that have none in the form. */
  showFaults(faults) {
    const fieldOf = (fault) => this.#fields.find((field) => field.answersFor(fault.field));
    for (const fault of faults) fieldOf(fault)?.showError(fault.message);
    faults.map(fieldOf).find(Boolean)?.focus();
    const others = faults.filter((fault) => !fieldOf(fault));
    if (others.some((fault) => fault.field)) this.json.open = true;
    return others;
  }

  #draw() {
    this.#fields = [];
    const field = (spec) => {
      const fallback = this.catalogue.defaultOf(this.operation, spec.path);
      const made = new Field(spec, this.body, fallback, () => this.#writeJson());
      this.#fields.push(made);
      return made.element;
    };
    const group = ({ title, about, fields, folded, footer }) => {
      const grid = html("div", { class: "fields" }, fields.filter(Boolean).map(field));
      const opening = [
        title && html("legend", {}, title),
        about && html("p", { class: "about" }, about),
      ];
      if (!folded) return html("fieldset", {}, opening, grid, footer);
      const ontoggle = ({ target }) => this.#opened[target.open ? "add" : "delete"](title);
      const open = this.#opened.has(title);
      return html("details", { open, ontoggle }, html("summary", {}, title), grid, footer);
    };
    fill(this.groups, this.groupsOf(this).filter(Boolean).map(group));
  }

  #writeJson() {
    this.editor.value = laidOut(this.body);
    this.#noteJson(null);
  }

  #readJson() {
    let body;
    try {
      body = JSON.parse(this.editor.value);
    } catch (error) {
      return this.#noteJson(`This is not JSON: ${error.message}`);
    }
    if (body?.constructor !== Object) return this.#noteJson("This should be a JSON object.");
    this.body = body;
    this.#draw();
    return this.#noteJson(null);
  }

  #noteJson(fault) {
    this.#jsonFault = fault;
    this.jsonError.textContent = fault ?? "";
    this.editor.setAttribute("aria-invalid", Boolean(fault));
    this.onChange();
  }

  /** Equal for two states of the form only if they would send the same request. */
  get signature() {
    const unreadable = Boolean(this.#jsonFault) || this.#fields.some((field) => field.unreadable);
    return JSON.stringify([this.operation, this.body, unreadable]);
  }
}
