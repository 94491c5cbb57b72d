// The tables, tiles and warnings of which every answer is made.

import { html } from "./dom.js";
import { t } from "./language.js";
import { saveRows } from "./saving.js";

/** A column is `[heading, read, write]`, where `read` is a key or a function of the row. */
export function table(title, columns, rows) {
  const valueOf = (row, read) => (typeof read === "function" ? read(row) : row[read]) ?? null;
  const used = columns.filter(([, read]) => rows.some((row) => valueOf(row, read) !== null));
  const shown = (value, write = String) => (value === null ? "" : write(value));
  const row = (one) =>
    used.map(([name, read, write]) =>
      html("td", { "data-heading": name }, shown(valueOf(one, read), write)),
    );
  const element = html(
    "table",
    {},
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        used.map(([name]) => html("th", { scope: "col" }, name)),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map((one) => html("tr", {}, row(one))),
    ),
  );
  const texts = () =>
    [...element.rows].map(({ cells }) => [...cells].map((one) => one.textContent));
  const save = {
    type: "button",
    class: "link save",
    "aria-label": t("Save {title} as CSV", { title }),
    onclick: () => saveRows(texts(), title),
  };
  return html(
    "div",
    { class: "table" },
    html("div", { class: "scrolls", tabindex: 0, role: "region", "aria-label": title }, element),
    html("button", save, t("Save as CSV")),
  );
}

export function folded(title, ...content) {
  return html("details", { class: "folded" }, html("summary", {}, title), content);
}

export const foldedTable = (title, columns, rows) => folded(title, table(title, columns, rows));

export const labelledParagraph = (label, text) =>
  html("p", {}, html("strong", {}, t("{label}: ", { label })), text);

/** Each tile is `[label, figure, note]`. */
export function tiles(...entries) {
  const tile = ([label, figure, note]) =>
    html(
      "div",
      {},
      html("dt", {}, label),
      html("dd", { class: "figure" }, figure),
      note && html("dd", {}, note),
    );
  return html("dl", { class: "tiles" }, entries.filter(Boolean).map(tile));
}

export function warningList(warnings, title = t("Before you rely on this")) {
  if (!warnings.length) return null;
  const items = [...new Set(warnings)].map((text) => html("li", {}, text));
  return html("section", { class: "warnings" }, html("h3", {}, title), html("ul", {}, items));
}
