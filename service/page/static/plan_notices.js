// A plan's notices, which take the place of the answer if its amounts were probably misread.

import { folded, warningList } from "./blocks.js";
import { html } from "./dom.js";

const MISREAD = ["living_cost_looks_monthly", "pension_looks_monthly"];

const isMisread = ({ code }) => MISREAD.includes(code);

export const noticeList = (notices) =>
  warningList(notices.filter((notice) => !isMisread(notice)).map(({ message }) => message));

/** The answer is folded and not dropped, as an amount may truly be that small. */
export function unlessMisread({ notices }, answer) {
  const doubts = notices.filter(isMisread).map(({ message }) => message);
  if (!doubts.length) return answer;
  return [
    html(
      "section",
      { class: "verdict" },
      html("h2", { tabindex: -1 }, "Some amounts look like a month's or a week's."),
      html("p", {}, "Each was read as a year's. Correct them and ask again before acting."),
      warningList(doubts, "Check these"),
    ),
    folded("The answer if those amounts are a year's", html("div", { class: "answer" }, answer)),
  ];
}
