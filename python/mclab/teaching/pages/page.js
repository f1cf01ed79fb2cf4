// Looks up the controls' position in the table that table.py computed, and shows what it finds.

const byId = (id) => document.getElementById(id);
const table = JSON.parse(byId("table").textContent);
const inputs = table.controls.map(({ name }) => byId(`control-${name}`));
const steps = [...document.querySelectorAll("#steps button")];
const [BLUE, RED] = table.colors;

let front = "mechanism"; // the figure that a small screen shows
let chosen = 0; // among the plots of the mechanism
let count = 0; // of those plots

/** The reverse of add_array in table.py. */
function unpack(index) {
  const [low, step, text] = table.arrays[index];
  const bytes = new DataView(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  return Array.from({ length: bytes.byteLength / 2 }, (_, i) => {
    const level = bytes.getUint16(2 * i, true);
    return level === table.gap ? NaN : low + step * level;
  });
}

function unpackPlot(plot) {
  const series = plot.series.map((it) => ({ ...it, x: unpack(it.x), y: unpack(it.y) }));
  return { ...plot, series };
}

/** A control's position counts along its values. */
const positionOf = (input) => Number(input.type === "checkbox" ? input.checked : input.value);

function constellation(state) {
  const [x, y] = state.points.map(unpack);
  const range = [-table.reach, table.reach];
  return {
    title: "Received points", x_label: "In phase", y_label: "Quadrature",
    x_range: range, y_range: range, square: true, names: [],
    series: [{ x, y, style: "dots", color: BLUE }],
  };
}

function berCurve(state) {
  const plot = unpackPlot(table.plots[state.curve]);
  if (state.ber) {
    const here = { x: [state.ebn0], y: [Math.log10(state.ber)] };
    plot.series.push({ ...here, label: "now", style: "ring", color: RED });
  }
  return plot;
}

function showTabs(mechanisms) {
  const tabs = [
    ...mechanisms.map(({ title }, index) => ({ title, figure: "mechanism", index })),
    { title: "Points", figure: "points" },
    { title: "BER curve", figure: "curve" },
  ];
  const bar = byId("tabs");
  while (bar.children.length > tabs.length) bar.lastChild.remove();
  tabs.forEach(({ title, figure, index }, place) => {
    const button = bar.children[place] ?? add(bar, "button"); // kept, so that it keeps the focus
    const always = figure !== "mechanism";
    button.textContent = title;
    button.classList.toggle("always", always);
    button.classList.toggle("chosen", index === chosen);
    button.classList.toggle("front", figure === front && (always || index === chosen));
    button.onclick = () => {
      [front, chosen] = [figure, index ?? chosen];
      show();
    };
  });
}

function show() {
  const positions = inputs.map(positionOf);
  const row = table.controls.reduce((sum, { values }, i) => sum * values.length + positions[i], 0);
  const state = table.states[row];

  inputs.forEach((input, i) => {
    if (input.type !== "range") return;
    const value = table.controls[i].values[positions[i]];
    input.parentNode.querySelector("output").textContent = value;
    input.setAttribute("aria-valuetext", value);
  });
  steps.forEach((step, i) => step.setAttribute("aria-pressed", `${table.steps[i]}` === `${positions}`));

  byId("ber").textContent = state.headline;
  byId("basis").textContent = state.basis;
  byId("basis").classList.toggle("approximate", state.approximate);
  byId("readings").replaceChildren();
  for (const reading of state.readings) add(byId("readings"), "span", {}, reading);

  const mechanisms = state.plots.map((index) => table.plots[index]);
  if (count !== mechanisms.length) [front, chosen] = ["mechanism", 0]; // such as the mystery's answer
  count = mechanisms.length;
  showTabs(mechanisms);
  const plots = {
    points: constellation(state),
    curve: berCurve(state),
    mechanism: unpackPlot(mechanisms[chosen]),
  };
  for (const id in plots) byId(id).classList.toggle("front", id === front);
  for (const id in plots) draw(byId(id), plots[id]);
}

steps.forEach((step, i) => {
  step.onclick = () => {
    inputs.forEach((input, k) => {
      input[input.type === "checkbox" ? "checked" : "value"] = table.steps[i][k];
    });
    show();
  };
});
byId("controls").oninput = window.onresize = show;
show();
