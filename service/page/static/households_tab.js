// A spreadsheet of households, run as a job that is deleted once its advice is here.

import { call, get, upload } from "./api.js";
import { table, warningList } from "./blocks.js";
import { fill, html } from "./dom.js";
import { filePicker } from "./file_picker.js";
import { IN_ENGLISH, sentences, t } from "./language.js";
import { saveFile } from "./saving.js";
import { faultText } from "./server_words.js";

const POLL_MILLISECONDS = 500;
const MOST_HOUSEHOLDS_SHOWN = 200;
// By their place in the advice. The first table has the gist.
const ADVICE_COLUMNS = [0, 2, 3, 4, 10, 5, 6];
const CAUTION_COLUMNS = [0, 7, 8, 9, 11, 12];

/** The server ends each line with CR LF. An apostrophe that disarms a formula is not shown. */
function adviceRows(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\r]*))(,|\r\n)/g)) {
    const cell = quoted?.replaceAll('""', '"') ?? bare;
    rows.at(-1).push(cell.replace(/^'(?=\s*[=+\-@＝＋－＠])/, ""));
    if (end !== ",") rows.push([]);
  }
  return rows.slice(0, -1);
}

async function adviceShown(blob, file, job, isDeleted) {
  const [headings, ...rows] = adviceRows(await blob.text());
  const advised = rows.filter((row) => !row.at(-1));
  const errors = rows.filter((row) => row.at(-1)).map((row) => `${row[0]} — ${row.at(-1)}`);
  const part = (title, places) => [
    html("h3", {}, title),
    table(
      title,
      places.map((place) => [headings[place], (row) => row[place] || null]),
      advised.slice(0, MOST_HOUSEHOLDS_SHOWN),
    ),
  ];
  const onclick = () => saveFile(blob, `${file.name.replace(/\.\w+$/, "")}-advice.csv`);
  const counts = { done: advised.length, total: job.total, most: MOST_HOUSEHOLDS_SHOWN };
  const notes = sentences(
    job.status === "cancelled" && t("You cancelled the rest."),
    isDeleted
      ? t("The server has deleted these households, so download the advice before you leave.")
      : t("The server could not delete these households. Their job is {id}.", job),
    Math.max(advised.length, errors.length) > MOST_HOUSEHOLDS_SHOWN &&
      t("The first {most} are shown here, and the download has them all.", counts),
  );
  const download = html("button", { class: "primary", onclick }, t("Download the advice"));
  return [
    html(
      "section",
      { class: "verdict" },
      html("h2", { tabindex: -1 }, t("Advice for {done} of {total} households", counts)),
      html("p", {}, notes),
      html("div", { class: "hand-over" }, download),
    ),
    warningList(errors.slice(0, MOST_HOUSEHOLDS_SHOWN), t("Rows to correct")),
    advised.length > 0 && [
      part(t("Each household's plan"), ADVICE_COLUMNS),
      part(t("What each should keep in mind"), CAUTION_COLUMNS),
    ],
  ];
}

/** False if the server cannot say, so that the file goes where any other would. */
export const holdsHouseholds = (file) =>
  upload("households/recognise", file, {}).then(
    (answer) => answer.households,
    () => false,
  );

export function householdsTab() {
  const problems = html("div", { class: "error", role: "alert" });
  const status = html("p", { role: "status" });
  const waiting = html("p", { class: "waiting" }, t("Each household's advice will appear here."));
  const answer = html("div", { class: "answer" }, waiting);
  const bar = html("progress", { "aria-label": t("Working") });
  const cancel = html("button", { type: "button" }, t("Cancel"));
  const progress = html("div", { class: "working", hidden: true }, bar, cancel);
  let current = null;

  /** A run that another file has replaced is cancelled too, and then deleted like any other. */
  async function followed(run, job) {
    while (!job.finished_at) {
      if (run === current) {
        const counts = { done: job.done + job.failed, total: job.total };
        Object.assign(bar, { max: counts.total, value: counts.done });
        const text = t("{done} of {total} households are finished.", counts);
        if (status.textContent !== text) fill(status, text);
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      if (run.isCancelled || run !== current)
        await call(`${run.address}/cancel`, { method: "POST" });
      job = await get(run.address);
    }
    return job;
  }

  async function advise(run, file) {
    const accepted = await upload("jobs", file, {});
    run.address = `v1/jobs/${accepted.id}`;
    const job = await followed(run, accepted);
    const query = `format=advice${IN_ENGLISH ? "" : "&language=ja"}`;
    const blob = await (await call(`${run.address}/results?${query}`)).blob();
    const isDeleted = await call(run.address, { method: "DELETE" }).then(Boolean, () => false);
    return adviceShown(blob, file, job, isDeleted);
  }

  async function read(file) {
    const run = (current = {});
    fill(problems);
    fill(answer, waiting);
    fill(status, t("Reading {name}…", file));
    bar.removeAttribute("value");
    progress.hidden = false;
    try {
      const shown = await advise(run, file);
      if (run === current) fill(answer, shown).querySelector("h2").focus();
    } catch (error) {
      const kept = run.address && t("The server still has these households, as {address}.", run);
      const cause = `${file.name}: ${faultText(error.message)}`;
      if (run === current) fill(problems, sentences(cause, kept));
    }
    if (run !== current) return;
    current = null;
    progress.hidden = true;
    fill(status);
  }

  function templateLink(language, words) {
    const onclick = () =>
      call(`v1/households/template?language=${language}`).then(
        async (response) => saveFile(await response.blob(), `households-${language}.csv`),
        (error) => fill(problems, error.message),
      );
    return html("button", { type: "button", class: "link", onclick }, words);
  }

  cancel.addEventListener("click", () => (current.isCancelled = true));
  // The job would go on, and stay on the server, with nobody left to fetch it.
  addEventListener("beforeunload", (event) => current && event.preventDefault());
  const picker = filePicker(read);
  const links = [
    templateLink("en", t("Template in English")),
    templateLink("ja", t("Template in Japanese")),
  ];
  const form = html(
    "form",
    { class: "card" },
    html(
      "label",
      { class: "drop" },
      html("strong", {}, t("Drop a spreadsheet of households, or choose a file")),
      html("span", {}, t("Excel or CSV, with one row for each household.")),
      picker,
    ),
    html("div", { class: "links" }, IN_ENGLISH ? links : links.reverse()),
    html("p", { class: "aside" }, t("The server keeps the households until their advice is here.")),
    html("div", { class: "actions" }, problems, status, progress),
  );
  const outcome = html("div", { class: "card outcome" }, answer);
  return { element: html("div", { class: "workbench households" }, form, outcome), read };
}
