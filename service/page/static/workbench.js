// A tab's two halves: the request with its buttons, and the answer.

import { Refusal, post } from "./api.js";
import { asCurl } from "./curl.js";
import { fill, html } from "./dom.js";
import { RequestForm } from "./request_form.js";

const JUMP = "See this example's answer ↓";

export class Workbench {
  #work = null;
  #answered = null;

  /** `show(result, request)` gives the answer's elements. */
  constructor(catalogue, { choosers, groupsOf, show, runLabel }) {
    Object.assign(this, { catalogue, show });
    this.form = new RequestForm(catalogue, groupsOf, () => this.#markIfStale());
    this.answer = html("div", { class: "answer" });
    this.stale = html(
      "p",
      { class: "stale", hidden: true },
      "This answer is for earlier inputs. Run it again to see the change.",
    );
    this.status = html("p", { role: "status" });
    this.clock = html("span");
    this.progress = html(
      "div",
      { class: "working", hidden: true },
      html("progress", { "aria-label": "Working" }),
      this.clock,
      html("button", { type: "button", onclick: () => this.#work?.abort() }, "Cancel"),
    );
    this.problems = html("div", { class: "error", role: "alert" });
    this.command = html("textarea", { readonly: true, hidden: true, "aria-label": "The command" });
    this.runButton = html("button", { class: "primary" }, runLabel);
    const copy = html("button", { type: "button", onclick: () => this.#copy() }, "Copy as curl");
    const onsubmit = (event) => {
      event.preventDefault();
      this.run({ asked: true });
    };
    const buttons = html("div", { class: "buttons" }, this.runButton, copy);
    const bar = [this.problems, this.command, this.status, this.progress, buttons];
    this.element = html(
      "div",
      { class: "workbench" },
      html(
        "form",
        { class: "card", novalidate: true, onsubmit },
        html("div", { class: "choosers" }, choosers),
        this.form.element,
        html("div", { class: "actions" }, bar),
      ),
      html("div", { class: "card outcome" }, this.stale, this.answer),
    );
  }

  /** Fetches an example into the form. `adapt` may turn it into another request. */
  async start(example, { run, adapt = (operation, body) => [operation, body] }) {
    const body = await this.attempt("Loading", () => this.catalogue.example(example.name));
    if (!body) return;
    this.#answered = null;
    this.form.load(...adapt(example.operation, body));
    const first = this.catalogue.canCall ? "Press" : "Enter your API key above, then press";
    this.#say(`${first} “${this.runButton.textContent}” to see the answer here.`);
    if (run && this.catalogue.canCall) await this.run();
  }

  async run({ asked = false } = {}) {
    if (!this.form.body || this.#refusesTyping()) return;
    const { operation, signature } = this.form;
    const body = structuredClone(this.form.body);
    if (!this.#answered) this.#say("The answer will appear here.");
    const result = await this.attempt("Working", async (signal) =>
      (await post(operation, body, signal)).json(),
    );
    if (!result) return;
    fill(this.answer, this.show(result, { operation, body }));
    this.#answered = signature;
    this.#markIfStale();
    const onclick = () => this.#goToAnswer();
    if (asked) this.#goToAnswer();
    else fill(this.status, html("button", { type: "button", class: "link jump", onclick }, JUMP));
  }

  #goToAnswer() {
    const headline = this.answer.querySelector("h2");
    const { top } = headline.getBoundingClientRect();
    headline.focus({ preventScroll: true });
    if (top < 0 || top > innerHeight / 2) headline.scrollIntoView();
  }

  /** Runs `work(signal)` in place of any other, with a clock and a way to cancel it. */
  async attempt(doing, work) {
    this.#work?.abort();
    const own = new AbortController();
    const began = Date.now();
    const tick = () => fill(this.clock, `${doing}… ${Math.floor((Date.now() - began) / 1000)} s`);
    const timer = setInterval(tick, 1000);
    this.#work = own;
    this.#clearNotes();
    this.#showBusy(true);
    tick();
    try {
      const result = await work(own.signal);
      own.signal.throwIfAborted();
      return result;
    } catch (error) {
      if (this.#work !== own) return null;
      if (own.signal.aborted) fill(this.status, "Cancelled.");
      else this.#showRefusal(error);
      return null;
    } finally {
      clearInterval(timer);
      if (this.#work === own) this.#showBusy(false);
    }
  }

  #showBusy(busy) {
    if (!busy && this.progress.contains(document.activeElement)) this.runButton.focus();
    this.progress.hidden = !busy;
    this.answer.setAttribute("aria-busy", busy);
  }

  #say(text) {
    fill(this.answer, html("p", { class: "waiting" }, text));
  }

  #clearNotes() {
    fill(this.problems);
    fill(this.status);
    this.command.hidden = true;
  }

  #refusesTyping() {
    const unreadable = this.form.showUnreadable();
    if (unreadable) fill(this.problems, html("p", {}, "Correct the marked field."));
    return unreadable;
  }

  #showRefusal(error) {
    const faults = error instanceof Refusal ? error.faults : [];
    const lines = this.form
      .showFaults(faults)
      .map(({ field, message }) => (field ? `${field}: ${message}` : message));
    if (!faults.length) lines.push(error.message);
    else if (lines.length < faults.length) lines.unshift("Correct the marked field.");
    fill(this.problems, lines.map((line) => html("p", {}, line)));
  }

  #markIfStale() {
    const stale = Boolean(this.#answered) && this.#answered !== this.form.signature;
    this.stale.hidden = !stale;
    this.answer.classList.toggle("faded", stale);
    this.command.hidden = true;
  }

  async #copy() {
    this.#clearNotes();
    if (!this.form.body || this.#refusesTyping()) return;
    this.command.value = asCurl(this.form.operation, this.form.body, this.catalogue.needsKey);
    try {
      await navigator.clipboard.writeText(this.command.value);
      fill(this.status, "Copied.");
    } catch {
      // A page served over plain HTTP from another machine has no clipboard.
      this.command.hidden = false;
      this.command.select();
      fill(this.status, "Copy the selected command.");
    }
  }
}
