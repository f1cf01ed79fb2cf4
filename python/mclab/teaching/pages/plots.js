// Draws a plot as SVG. A plot has the fields of Plot in labs/lab.py, and may have `x_range` and
// `square`. On a logarithmic axis its y values and its range are already logarithms.

const SVG = "http://www.w3.org/2000/svg";
const MANY_DOTS = 100; // more than this are a cloud, and are drawn small

/** Appends an element of the parent's kind, HTML or SVG. */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(tag === "svg" ? SVG : parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

/** Two digits, as in 1.8e-3: the worksheet's way. */
const short = (value) => (value ? value.toExponential(1) : "0");
const rounded = (value, digits) => String(Number(value.toPrecision(digits)));

/** At most about `most` round numbers from low to high, no closer than `finest`. */
function ticks([low, high], most, finest = 0) {
  const rough = Math.max((high - low) / Math.max(most, 2), finest);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  const found = [];
  for (let n = Math.ceil(low / step - 1e-3); n <= high / step + 1e-3; n++) found.push(n * step);
  return found;
}

/** The distance between a series' bars. */
const pitch = ({ x }) => (x.length > 1 ? Math.abs(x[1] - x[0]) : 1);

function xRange(plot) {
  if (plot.x_range) return plot.x_range;
  if (plot.names.length) return [-0.5, plot.names.length - 0.5];
  let [low, high] = [Infinity, -Infinity];
  for (const series of plot.series) {
    const margin = series.style === "bars" ? pitch(series) / 2 : 0;
    for (const x of series.x.filter(Number.isFinite)) {
      [low, high] = [Math.min(low, x - margin), Math.max(high, x + margin)];
    }
  }
  const room = 0.01 * (high - low); // for a dot at either end
  return low < high ? [low - room, high + room] : low === high ? [low - 1, low + 1] : [0, 1];
}

/** Maps a range to pixels. Its `back` maps a pixel to the range. */
function scale([low, high], first, last) {
  const slope = (last - first) / (high - low);
  const forth = (value) => Math.round(10 * (first + slope * (value - low))) / 10;
  return Object.assign(forth, { back: (pixel) => low + (pixel - first) / slope });
}

/** The SVG path of a series. `floor` is the pixel row of the x axis. */
function outline(series, toX, toY, floor) {
  const runs = [[]];
  series.x.forEach((x, i) => {
    if (Number.isNaN(x + series.y[i])) runs.push([]);
    else runs[runs.length - 1].push([toX(x), toY(series.y[i])]);
  });
  const half = Math.max(0.75, 0.4 * (toX(pitch(series)) - toX(0)));
  const each = (shape) => runs.flat().map(shape).join("");
  const eachRun = (shape) => runs.filter((run) => run.length).map(shape).join("");
  switch (series.style) {
    case "dots": return each(([x, y]) => `M${x},${y}h0`);
    case "ring": return each(([x, y]) => `M${x - 8},${y}a8,8 0 0 0 16,0a8,8 0 0 0 -16,0`);
    case "bars": return each(([x, y]) => `M${x - half},${floor}V${y}h${2 * half}V${floor}z`);
    case "area": return eachRun((run) => `M${run[0][0]},${floor}L${run.join(" ")}V${floor}z`);
    default: return eachRun((run) => `M${run.join(" ")}`);
  }
}

/** The edges of the plotting area, which leave room for the labels. */
function frameOf(plot, width, height, em) {
  const box = { left: 4.4 * em, right: width - em, top: 0.7 * em };
  const lines = Math.max(1, ...plot.names.map((name) => name.split("\n").length));
  box.bottom = height - (2 + lines) * em;
  if (plot.square) {
    const side = Math.min(box.right - box.left, box.bottom - box.top);
    box.left = Math.max(box.left, (width - side) / 2);
    [box.right, box.bottom] = [box.left + side, box.top + side];
  }
  return box;
}

/** Draws the grid and the labels, and returns the frame with its two scales. */
function drawAxes(svg, plot) {
  const { width, height } = svg.getBoundingClientRect();
  const em = parseFloat(getComputedStyle(svg).fontSize);
  const { names } = plot;
  const { left, right, top, bottom } = frameOf(plot, width, height, em);
  const range = xRange(plot);
  const [toX, toY] = [scale(range, left, right), scale(plot.y_range, bottom, top)];
  const label = (text, x, y, anchor, turn = 0) =>
    add(svg, "text", { "text-anchor": anchor, transform: `translate(${x},${y})rotate(${turn})` }, text);

  for (const x of names.length ? names.keys() : ticks(range, (right - left) / (3.5 * em))) {
    add(svg, "path", { class: "grid", d: `M${toX(x)},${top}V${bottom}` });
    const lines = (names[x] ?? rounded(x, 6)).split("\n");
    lines.forEach((line, n) => label(line, toX(x), bottom + (1.2 + n) * em, "middle"));
  }
  for (const y of ticks(plot.y_range, (bottom - top) / (1.6 * em), plot.log_y ? 1 : 0)) {
    add(svg, "path", { class: "grid", d: `M${left},${toY(y)}H${right}` });
    label(plot.log_y && y ? `1e${y}` : rounded(plot.log_y ? 1 : y, 6), left - 5, toY(y) + em / 3, "end");
  }
  add(svg, "path", { class: "frame", d: `M${left},${top}H${right}V${bottom}H${left}z` });
  label(plot.x_label, (left + right) / 2, height - 0.4 * em, "middle");
  label(plot.y_label, left - 3.4 * em, (top + bottom) / 2, "middle", -90);
  return { left, right, top, bottom, toX, toY };
}

/** Replaces the content of a <figure>. Pointing at the plot shows the coordinates there. */
function draw(figure, plot) {
  figure.replaceChildren();
  if (!figure.offsetWidth) return;
  add(figure, "h3", {}, plot.title);
  const svg = add(figure, "svg", { role: "img", "aria-label": plot.title });
  const legend = add(figure, "figcaption");
  for (const { label, style, color } of plot.series.filter((series) => series.label)) {
    const entry = add(legend, "span");
    add(entry, "i", { class: style, style: `color:${color}` });
    entry.append(label);
  }

  const { left, right, top, bottom, toX, toY } = drawAxes(svg, plot);
  const clip = add(svg, "clipPath", { id: `${figure.id}-clip` });
  add(clip, "rect", { x: left, y: top, width: right - left, height: Math.max(0, bottom - top) });
  const traces = add(svg, "g", { "clip-path": `url(#${clip.id})` });
  for (const series of plot.series) {
    add(traces, "path", {
      class: series.style + (series.x.length > MANY_DOTS ? " many" : ""),
      color: series.color,
      d: outline(series, toX, toY, bottom),
    });
  }

  const readout = add(svg, "text", { class: "pointer", x: right - 6, y: top + 16, "text-anchor": "end" });
  svg.onpointermove = svg.onpointerdown = ({ clientX, clientY }) => {
    const corner = svg.getBoundingClientRect();
    const [x, y] = [clientX - corner.left, clientY - corner.top];
    const across = plot.names.length ? "" : `${rounded(toX.back(x), 3)}, `;
    const up = plot.log_y ? short(10 ** toY.back(y)) : rounded(toY.back(y), 3);
    const inside = left <= x && x <= right && top <= y && y <= bottom;
    readout.textContent = inside ? across + up : "";
  };
}
