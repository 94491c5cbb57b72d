// The kinds of chart. Each takes `title`, `note` and a table of its `numbers`.

import {
  CHARACTER_WIDTH,
  axes,
  chartFigure,
  horizontalScale,
  label,
  onAxis,
} from "./chart_frame.js";
import { svg } from "./dom.js";

const COLOURS = 6;
const MOST_DOTS = 16;
const HEAT_STEPS = 7;

const byFirst = ([one], [other]) => one - other;

const hint = (text) => svg("title", {}, text);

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
        .map(([, ...figures]) => `${name}: ${figures.map((one) => y.write(one)).join(" to ")}`),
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
    const curve = ({ points: own, kind }) => [
      svg("polyline", { points: trace(own, 1).join(" "), class: `stroke ${kind}` }),
      own.length <= MOST_DOTS &&
        own.map(([at, value]) => svg("circle", { cx: toX(at), cy: toY(value), r: 3, class: kind })),
    ];
    const marker = ([at, text], place) => {
      const start = top + 17 * place;
      const leftward = toX(at) > 0.6 * width;
      const [offset, anchor] = leftward ? [-5, "end"] : [5, "start"];
      return [
        svg("line", { x1: toX(at), x2: toX(at), y1: start, y2: bottom, class: "marker" }),
        label(toX(at) + offset, start + 13, text, anchor, "haloed"),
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

/** `bars` are `{from, to, value, kind}`, on a continuous axis. */
export function histogram({ x, y, bars, ...frame }) {
  return chartFigure(frame, (width) => {
    const edges = bars.flatMap(({ from, to }) => [from, to]);
    const { height, toX, toY, marks } = axes(width, x, y, edges, bars.map((bar) => bar.value));
    const drawn = bars.map(({ from, to, value, name, kind = "c0" }) => {
      const box = {
        x: toX(from),
        y: Math.min(toY(value), toY(0)),
        width: Math.max(toX(to) - toX(from) - 1, 1),
        height: Math.abs(toY(0) - toY(value)),
      };
      const text = `${name ?? `${x.write(from)} to ${x.write(to)}`}: ${y.write(value)}`;
      return svg("rect", { ...box, class: kind }, hint(text));
    });
    return { height, marks: [marks, drawn] };
  });
}

/** A row for each `{name, detail, estimate, low, high}`: a dot with an interval, or a bar. */
export function rowChart({ x, heading = "", rows, ...frame }) {
  if (!rows.length) return frame.numbers ?? null;
  const [top, pitch] = [heading ? 22 : 4, rows.some((row) => row.detail) ? 34 : 26];
  return chartFigure(frame, (width) => {
    const longest = Math.max(...rows.flatMap((row) => [row.name.length, row.detail?.length ?? 0]));
    const room = Math.min(longest, Math.floor((0.42 * width) / CHARACTER_WIDTH));
    const cut = (text) => (text.length > room ? `${text.slice(0, room - 1)}…` : text);
    const [left, right] = [14 + room * CHARACTER_WIDTH, width - 66];
    const values = rows.flatMap(({ estimate, low, high }) => [low ?? estimate, high ?? estimate]);
    const { ticks, toX, stretched } = horizontalScale(values, [left, right], x.stretch);
    const xTitle = stretched ? `${x.title} (each step is ten times)` : x.title;
    const bottom = top + pitch * rows.length;
    const grid = ticks.map((tick) => {
      const ends = { x1: toX(tick), x2: toX(tick), y1: top, y2: bottom };
      return [
        svg("line", { ...ends, class: tick === 0 ? "zero" : "grid" }),
        label(toX(tick), bottom + 16, onAxis(x.write)(tick)),
      ];
    });
    const drawn = rows.map(({ name, detail, estimate, low, high, kind = "c0", strong }, place) => {
      const y = top + pitch * (place + 0.5);
      const weight = strong ? "strong" : null;
      const [from, to] = [toX(Math.min(estimate, 0)), toX(Math.max(estimate, 0))];
      const shapes =
        low === undefined
          ? svg("rect", { x: from, y: y - 8, width: to - from, height: 16, class: kind })
          : [
              svg("line", { x1: toX(low), x2: toX(high), y1: y, y2: y, class: `stroke ${kind}` }),
              svg("circle", { cx: toX(estimate), cy: y, r: strong ? 6 : 4.5, class: kind }),
            ];
      const interval = low === undefined ? "" : ` (${x.write(low)} to ${x.write(high)})`;
      return svg(
        "g",
        {},
        hint(`${name}: ${x.write(estimate)}${interval}`),
        label(0, y + (detail ? -2 : 4), cut(name), "start", weight),
        detail ? label(0, y + 11, cut(detail), "start", "detail") : null,
        shapes,
        label(width, y + 4, x.write(estimate), "end", weight),
      );
    });
    const titles = [
      label(0, 12, heading, "start", "title"),
      label(width / 2, bottom + 36, xTitle, "middle", "title"),
    ];
    return { height: bottom + 42, marks: [grid, drawn, titles] };
  });
}

/** `cells` are `{x, y, value, text, ringed}`. Each shade is a band of `value` over the least, or
 * over the most divided by `span` if that is more. */
export function heatMap({ x, y, cells, span = 1e6, ...frame }) {
  const along = (key) => [...new Set(cells.map((cell) => cell[key]))].sort((a, b) => a - b);
  const [columns, rows] = [along("x"), along("y")];
  const values = cells.map((cell) => cell.value);
  const most = Math.max(...values);
  // A ratio scale, as the worst pair can be a million times the best.
  const least = Math.max(Math.min(...values), most / span);
  const ratio = Math.max(most / least || 1, 1.5);
  const shadeOf = (value) => {
    const share = value > least ? Math.log(value / least) / Math.log(ratio) : 0;
    return Math.min(Math.floor(HEAT_STEPS * share), HEAT_STEPS - 1);
  };
  const keys = [...new Set(values.map(shadeOf))].sort().map((shade) => {
    const highest = Math.max(...values.filter((value) => shadeOf(value) === shade));
    return [`to ${onAxis(frame.write)(highest)}`, `heat${shade}`];
  });
  return chartFigure({ ...frame, keys }, (width) => {
    const left = 10 + CHARACTER_WIDTH * Math.max(...rows.map((row) => y.write(row).length));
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
    const roomy = cells.every((cell) => CHARACTER_WIDTH * cell.text.length < wide - 2);
    const drawn = cells.map((cell) => {
      const [box, shade] = [boxOf(cell), shadeOf(cell.value)];
      const ink = shade > 3 ? "on-dark" : "on-light";
      return svg(
        "g",
        {},
        hint(`${x.write(cell.x)} and ${y.write(cell.y)}: ${frame.write(cell.value)}`),
        svg("rect", { ...box, class: `heat${shade}` }),
        roomy && label(box.x + box.width / 2, box.y + tall / 2 + 3, cell.text, "middle", ink),
      );
    });
    const widest = CHARACTER_WIDTH * Math.max(...columns.map((column) => x.write(column).length));
    const every = Math.ceil((widest + 4) / wide);
    const marks = [
      drawn,
      cells.map((cell) => cell.ringed && svg("rect", { ...boxOf(cell), class: "ring" })),
      label(0, 12, y.title, "start", "title"),
      rows.map((row, place) =>
        label(left - 6, bottom - tall * (place + 0.5) + 3, y.write(row), "end"),
      ),
      columns.map(
        (column, place) =>
          place % every === 0 && label(left + wide * (place + 0.5), bottom + 15, x.write(column)),
      ),
      label(left + (wide * columns.length) / 2, bottom + 35, x.title, "middle", "title"),
    ];
    return { height: bottom + 42, marks };
  });
}
