// What the charts share. They are drawn in screen pixels, so that their text is never stretched.

function scale(least, most, from, to) {
  const along = (value) => from + ((value - least) / (most - least || 1)) * (to - from);
  along.invert = (pixel) => least + ((pixel - from) / (to - from)) * (most - least);
  return along;
}

/** Round whole numbers from 0 to `most`: at most `room` steps of them. */
function ticks(most, room) {
  const power = 10 ** Math.floor(Math.log10(Math.max(most / room, 1)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => most / each <= room);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, count) => count * step);
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const point = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;
const polyline = (points) => (points.length ? `M${points.map(point).join("L")}` : "");
const line = (style, x1, y1, x2, y2) => svg(`line.${style}`, { x1, y1, x2, y2 });
const caption = (style, x, y, text) => svg(`text.${style}`, { x, y }, text);
const path = (style, d) => svg(`path.${style}`, { d });
const bar = (x, width, base, height) => `M${point([x, base])}h${width}v${-height}h${-width}z`;
const spot = (style, [cx, cy]) => svg(`circle.point.${style}`, { cx, cy, r: 0.32 * rem() });

/** The box inside a chart's margins, which are in rem, with a scale of rounds across it. */
function plotArea(chart, { left, right = 0.6, top = 0.5, bottom = 1.1 }) {
  const { width, height } = chart.getBoundingClientRect();
  const unit = rem();
  const box = {
    unit,
    left: left * unit,
    right: width - right * unit,
    top: top * unit,
    bottom: height - bottom * unit,
  };
  return { ...box, x: scale(0, lastRound, box.left, box.right) };
}

function roundAxis({ x, left, right, bottom, unit }) {
  const room = Math.max(2, Math.floor((right - left) / (3.6 * unit)));
  const y = bottom + 0.65 * unit;
  return [
    line("rule", left, bottom, right, bottom),
    caption("start", 0, y, "round"),
    ticks(lastRound, room)
      .slice(1)
      .map((round) => caption("middle", x(round), y, number(round))),
  ];
}

/** A curve that is solid as far as the present frame, which has a dot. */
function curveSoFar(style, points) {
  return [
    path("curve.future", polyline(points.slice(state.at))),
    path(`curve.${style}`, polyline(points.slice(0, state.at + 1))),
    state.at < points.length && spot(style, points[state.at]),
  ];
}
