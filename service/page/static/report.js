// Draws the result that a report carries.

import { fill } from "./dom.js";
import { planAnswer } from "./plan_answer.js";

// A seed may have more digits than a JavaScript number holds.
const keepSeed = (key, value, parsed) => (key === "seed" ? (parsed?.source ?? value) : value);

const carried = JSON.parse(document.getElementById("result").textContent, keepSeed);
const report = fill(document.getElementById("answer"), planAnswer(carried));
for (const part of report.querySelectorAll("details")) part.open = true;
