// The kinds of chart. Each takes `title`, `note` and a table of its `numbers`.

import {
  axes,
  axisTitle,
  chartFigure,
  cutTo,
  horizontalScale,
  label,
  onAxis,
  textWidth,
  tickLabels,
  topTitle,
  widest,
} from "./chart_frame.js";
import { svg } from "./dom.js";
import { t } from "./language.js";

const COLOURS = 6;
const MOST_DOTS = 16;
const HEAT_STEPS = 6;
// The darkest shade starts at no more than this multiple of the palest.
const HEAT_SPAN = 1000;

const byFirst = ([one], [other]) => one - other;

const hint = (text) => svg("title", {}, text);

const fromTo = (low, high) => (high === undefined ? low : t("{low} to {high}", { low, high }));

/** `lines` hold points `[x, y]`, `bands` hold `[x, low, high]`, and `markers` are `[x, text]`. */
export function lineChart({ x, y, lines, bands = [], markers = [], ...frame }) {
  const known = (series) =>
    series
      .map((one) => ({ ...one, points: one.points.filter((all) => all.every(Number.isFinite)) }))
      .filter((one) => one.points.length);
  const areas = known(bands);
  const curves = known(lines).map((line, place) => ({ kind: `c${place % COLOURS}`, ...line }));
  const points = [...areas, ...curves].flatMap((one) => one.points);
  if (!points.length) return frame.numbers ?? null;
  const keys = [
    ...curves.map(({ name, kind }) => [name, `stroke ${kind}`]),
    ...areas.map(({ name, kind = "outer" }) => [name, `band ${kind}`]),
  ];
  const xs = [...new Set(points.map(([at]) => at))].sort((one, other) => one - other);
  const reading = (at) => {
    const values = [...curves, ...areas].flatMap(({ name, points: own }) =>
      own
        .filter(([place]) => place === at)
        .map(([, ...figures]) => `${name}: ${fromTo(...figures.map((one) => y.write(one)))}`),
    );
    return [`${x.title}: ${x.write(at)}`, ...values].join("\n");
  };
  return chartFigure({ ...frame, keys }, (width) => {
    const ys = points.flatMap(([, ...figures]) => figures);
    const { height, top, bottom, toX, toY, marks } = axes(width, x, y, xs, ys);
    const trace = (own, column) => own.map((point) => `${toX(point[0])},${toY(point[column])}`);
    const area = ({ points: own, kind = "outer" }) => {
      const outline = [...trace(own, 1), ...trace(own, 2).reverse()];
      return svg("polygon", { points: outline.join(" "), class: `band ${kind}` });
    };
    const curve = ({ points: own, kind, dotted = own.length <= MOST_DOTS }) => [
      svg("polyline", { points: trace(own, 1).join(" "), class: `stroke ${kind}` }),
      dotted &&
        own.map(([at, value]) => svg("circle", { cx: toX(at), cy: toY(value), r: 3, class: kind })),
    ];
    const marker = ([at, text], place) => {
      const start = top + 17 * place;
      const leftward = toX(at) > width / 2 && toX(at) + 5 + textWidth(text) > width;
      const shown = cutTo((leftward ? toX(at) : width - toX(at)) - 5, text);
      const [offset, anchor] = leftward ? [-5, "end"] : [5, "start"];
      return [
        svg("line", { x1: toX(at), x2: toX(at), y1: start, y2: bottom, class: "marker" }),
        label(toX(at) + offset, start + 13, shown, anchor, "haloed"),
      ];
    };
    const strip = (at, place) => {
      const [from, to] = [-1, 1].map((side) => toX((at + (xs[place + side] ?? at)) / 2));
      const box = { x: from, y: top, width: Math.max(to - from, 4), height: bottom - top };
      return svg("rect", { ...box, class: "strip" }, hint(reading(at)));
    };
    const inside = markers.filter(([at]) => at >= xs[0] && at <= xs.at(-1)).sort(byFirst);
    const layers = [marks, areas.map(area), curves.map(curve), inside.map(marker), xs.map(strip)];
    return { height, marks: layers };
  });
}

/** `bars` are `{from, to, value, kind}`, on a continuous axis. One that is `flagged` gets a dot
 * above the axis, which shows however short the bar is. */
export function histogram({ x, y, bars, ...frame }) {
  return chartFigure(frame, (width) => {
    const edges = bars.flatMap(({ from, to }) => [from, to]);
    const { height, toX, toY, marks } = axes(
      width,
      x,
      y,
      edges,
      bars.map((bar) => bar.value),
    );
    const drawn = bars.map(({ from, to, value, name, kind = "c0", flagged }) => {
      const box = {
        x: toX(from),
        y: Math.min(toY(value), toY(0)),
        width: Math.max(toX(to) - toX(from) - 1, 1),
        height: Math.abs(toY(0) - toY(value)),
      };
      const text = `${name ?? fromTo(x.write(from), x.write(to))}: ${y.write(value)}`;
      const dot = { cx: box.x + box.width / 2, cy: toY(Math.max(value, 0)) - 7, r: 3, class: kind };
      return [svg("rect", { ...box, class: kind }, hint(text)), flagged && svg("circle", dot)];
    });
    return { height, marks: [marks, drawn] };
  });
}

/** `layers` are `{name, kind, values}`, with a value for each of `spans`, which are `[from, to]`.
 * So is `line`, which is drawn over them. */
export function stackedChart({ x, y, spans, layers, line, ...frame }) {
  const keys = [...layers.map(({ name, kind }) => [name, kind]), [line.name, "stroke ink"]];
  const heightOf = (count, place) =>
    layers.slice(0, count).reduce((sum, { values }) => sum + values[place], 0);
  return chartFigure({ ...frame, keys }, (width) => {
    const ys = [...spans.map((_, place) => heightOf(layers.length, place)), ...line.values];
    const { height, toX, toY, marks } = axes(width, x, y, spans.flat(), ys);
    const column = ([from, to], place) => {
      const across = { x: toX(from), width: 0.88 * (toX(to) - toX(from)) };
      const part = ({ kind }, level) => {
        const [foot, head] = [level, level + 1].map((count) => toY(heightOf(count, place)));
        return svg("rect", { ...across, y: head, height: foot - head, class: kind });
      };
      const figures = [...layers, line].map((one) => `${one.name}: ${y.write(one.values[place])}`);
      const reading = [`${x.title}: ${x.write(from)}`, ...figures].join("\n");
      return svg("g", {}, hint(reading), layers.map(part));
    };
    const points = spans.map(([from, to], at) => `${toX((from + to) / 2)},${toY(line.values[at])}`);
    const over = svg("polyline", { points: points.join(" "), class: "stroke ink" });
    return { height, marks: [marks, spans.map(column), over] };
  });
}

/** A row for each `{name, detail, estimate, low, high}`: a dot with an interval, or a bar. Any
 * `text` takes the place of its figure. */
export function rowChart({ x, heading = "", rows, ...frame }) {
  if (!rows.length) return frame.numbers ?? null;
  const top = heading ? 22 : 4;
  const figureOf = (row) => row.text ?? x.write(row.estimate);
  const names = widest(rows.flatMap(({ name, detail }) => [name, detail ?? ""]));
  const figures = widest(rows.map(figureOf)) + 14;
  return chartFigure(frame, (width) => {
    // Where names would leave the marks little room, each has a line of its own above them.
    const stacked = names + figures > 0.55 * width;
    const words = rows.some((row) => row.detail) ? 34 : 26;
    const pitch = stacked ? words + 16 : words;
    const range = stacked ? [8, width - 8] : [14 + names, width - figures];
    const values = rows.flatMap(({ estimate, low, high }) => [low ?? estimate, high ?? estimate]);
    const { ticks, toX, stretched } = horizontalScale(values, range, x.stretch);
    const xTitle = stretched ? t("{title} (each step is ten times)", x) : x.title;
    const bottom = top + pitch * rows.length;
    const grid = ticks.map((tick) => {
      const ends = { x1: toX(tick), x2: toX(tick), y1: top, y2: bottom };
      return svg("line", { ...ends, class: tick === 0 ? "zero" : "grid" });
    });
    const drawn = rows.map((row, place) => {
      const { name, detail, estimate, low, high, kind = "c0", strong } = row;
      const middle = top + pitch * place + words / 2;
      const foot = top + pitch * (place + 1);
      const [y, thick] = stacked ? [middle + (detail ? 21 : words / 2), 10] : [middle, 16];
      const weight = strong ? "strong" : "name";
      const [from, to] = [toX(Math.min(estimate, 0)), toX(Math.max(estimate, 0))];
      const bar = { x: from, y: y - thick / 2, width: Math.max(to - from, 2), height: thick };
      const shapes =
        low === undefined
          ? svg("rect", { ...bar, class: kind })
          : [
              svg("line", { x1: toX(low), x2: toX(high), y1: y, y2: y, class: `stroke ${kind}` }),
              svg("circle", { cx: toX(estimate), cy: y, r: strong ? 6 : 4.5, class: kind }),
            ];
      const interval = low === undefined ? "" : ` (${fromTo(x.write(low), x.write(high))})`;
      const room = width - textWidth(figureOf(row)) - 6;
      return svg(
        "g",
        {},
        hint(row.reading ?? `${name}: ${x.write(estimate)}${interval}`),
        label(0, middle + (detail ? -3 : 4), cutTo(room, name), "start", weight),
        detail ? label(0, middle + 11, cutTo(room, detail), "start", "detail") : null,
        stacked && svg("line", { x1: 0, x2: width, y1: foot, y2: foot, class: "grid" }),
        shapes,
        label(width, middle + 4, figureOf(row), "end", weight),
      );
    });
    const titles = [
      topTitle(width, heading),
      tickLabels(
        width,
        bottom + 16,
        ticks.map((tick) => [toX(tick), onAxis(x.write)(tick)]),
      ),
      axisTitle(width, width / 2, bottom + 36, xTitle),
    ];
    return { height: bottom + 42, marks: [grid, drawn, titles] };
  });
}

/** `cells` are `{x, y, reading}` with a `value`, which gives the shade and is written by `write`;
 * or else with their own `kind` and `sign`, which `keys` or `lastKeys` explain.
 * One may be `ringed`. */
export function heatMap({ x, y, cells, write, keys: signs, lastKeys = [], ...frame }) {
  const along = (key) => [...new Set(cells.map((cell) => cell[key]))].sort((a, b) => a - b);
  const [columns, rows] = [along("x"), along("y")];
  const values = cells.filter((cell) => !cell.kind).map((cell) => cell.value);
  const most = Math.max(...values);
  // A ratio scale, as the worst pair can be a million times the best.
  const least = Math.max(Math.min(...values), most / HEAT_SPAN);
  const ratio = Math.max(most / least || 1, 1.5);
  const shadeOf = (value) => {
    const share = value > least ? Math.log(value / least) / Math.log(ratio) : 0;
    return 1 + Math.min(Math.floor(HEAT_STEPS * share), HEAT_STEPS - 1);
  };
  const shades = [...new Set(values.map(shadeOf))].sort().map((shade) => {
    const highest = Math.max(...values.filter((value) => shadeOf(value) === shade));
    return [t("up to {figure}|shade", { figure: write(highest) }), `heat${shade}`];
  });
  const figures = 0.92 * widest(values.map((value) => write(value)));
  return chartFigure({ ...frame, keys: [...signs, ...shades, ...lastKeys] }, (width) => {
    const left = 10 + widest(rows.map((row) => y.write(row)));
    const [top, tall] = [22, rows.length > 8 ? 26 : 34];
    const wide = Math.min((width - left - 2) / columns.length, 110);
    const bottom = top + tall * rows.length;
    const boxOf = (cell) => ({
      x: left + wide * columns.indexOf(cell.x),
      y: bottom - tall * (rows.indexOf(cell.y) + 1),
      width: wide - 2,
      height: tall - 2,
      rx: 3,
    });
    const drawn = cells.map((cell) => {
      const [box, kind] = [boxOf(cell), cell.kind ?? `heat${shadeOf(cell.value)}`];
      const text = cell.sign ?? (figures < box.width && write(cell.value));
      const isDark = cell.ringed || (!cell.kind && shadeOf(cell.value) > 3);
      const ink = isDark ? "on-dark" : "on-light";
      return svg(
        "g",
        {},
        hint(cell.reading),
        svg("rect", { ...box, class: kind }),
        text && label(box.x + box.width / 2, box.y + tall / 2 + 3, text, "middle", ink),
      );
    });
    const ticks = columns.map((column, place) => [left + wide * (place + 0.5), x.write(column)]);
    const marks = [
      drawn,
      cells.map((cell) => cell.ringed && svg("rect", { ...boxOf(cell), class: "ring" })),
      topTitle(width, y.title),
      rows.map((row, place) =>
        label(left - 6, bottom - tall * (place + 0.5) + 3, y.write(row), "end"),
      ),
      tickLabels(width, bottom + 15, ticks),
      axisTitle(width, left + (wide * columns.length) / 2, bottom + 35, x.title),
    ];
    return { height: bottom + 42, marks };
  });
}
