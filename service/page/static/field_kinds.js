// How each kind of field shows a value and reads what is typed. `read` throws if it cannot.

const BARE_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED_NUMBER = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

/** Scaling by 100 leaves binary dust, such as 5.800000000000001. */
const tidy = (value) => Number(value.toPrecision(15));

/** Japanese keyboards type full-width digits. */
const narrowed = (text) => text.normalize("NFKC").replaceAll("−", "-").trim();

function readNumber(typed) {
  const text = narrowed(typed);
  const value = Number(text.replaceAll(",", ""));
  if ((BARE_NUMBER.test(text) || GROUPED_NUMBER.test(text)) && Number.isFinite(value)) return value;
  throw new RangeError("should be a number, written like 1250.5 or 1,250.5");
}

const number = { fits: Number.isFinite, show: String, read: readNumber, inputmode: "decimal" };

const percent = {
  ...number,
  // A phone's keypad for decimals has no minus sign.
  inputmode: null,
  unit: "%",
  show: (share) => String(tidy(100 * share)),
  read: (text) => tidy(readNumber(narrowed(text).replace(/\s*%$/, "")) / 100),
  // The server states its limits as decimals, and this field takes percentages.
  reword: (message) =>
    message
      .replace(/; rates are decimals.*/, "")
      .replace(/(?<=than |equal to )-?[\d.]+/g, (limit) => `${tidy(100 * limit)}%`),
};

function listOf(kind) {
  return {
    ...kind,
    inputmode: null,
    fits: (value) => [value].flat().every(kind.fits),
    show: (value) => [value].flat().map(kind.show).join(", "),
    read(typed) {
      const text = narrowed(typed);
      if (/\d,\d{3}(?!\d)/.test(text)) {
        throw new RangeError("needs a space after each comma, and no commas within a number");
      }
      return text.split(/[\s,;]+/).filter(Boolean).map(kind.read);
    },
  };
}

const text = { fits: (value) => typeof value === "string", show: String, read: (typed) => typed };

export const KINDS = {
  number,
  percent,
  text,
  date: { ...text, type: "date" },
  money: {
    ...number,
    show: (value) => value.toLocaleString("en-US", { maximumFractionDigits: 20 }),
  },
  numbers: listOf(number),
  percents: listOf(percent),
};
