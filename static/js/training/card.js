// The model card's charts.

import { escapeText, palette, plot } from "../plot.js";

const { card, names } = JSON.parse(document.querySelector("#charts").textContent);

const SCORERS = [
  { key: "model", name: "This model", color: palette.blue, symbol: "circle" },
  { key: "usual", name: "Usual engine", color: palette.orange, symbol: "diamond" },
  { key: "always_asleep", name: "Always asleep", color: palette.grey, symbol: "square-open" },
].filter(({ key }) => card.results[key]);

const axis = (text, more = {}) => ({ title: { text }, fixedrange: true, automargin: true, ...more });
const points = ({ name, color, symbol }) => ({
  name,
  mode: "markers",
  cliponaxis: false,
  // Open and larger, since "always asleep" often lies on top of the usual engine.
  marker: { color, symbol, size: symbol.endsWith("open") ? 14 : 10 },
});

function draw(id, traces, layout) {
  const legend = { orientation: "h", x: 0, y: 1.03, yanchor: "bottom" };
  plot(document.getElementById(id), traces, { height: 330, legend, ...layout }, { displayModeBar: false });
}

function drawRoc() {
  const hovertemplate = "Sleep recall %{y:.1%}<br>Wake scored as sleep %{x:.1%}";
  const line = (x, y, style) => ({ x, y, mode: "lines", line: style, showlegend: false, hoverinfo: "skip" });
  const share = { range: [-0.03, 1.03], tickformat: ".0%", zeroline: false };
  const traces = [
    line([0, 1], [0, 1], { color: palette.grey, dash: "dot", width: 1 }),
    line(card.roc.false_sleep_rate, card.roc.sleep_recall, { color: palette.blue }),
    ...SCORERS.map((scorer) => {
      const { sleep_recall, wake_recall } = card.results[scorer.key];
      return { ...points(scorer), x: [1 - wake_recall], y: [sleep_recall], hovertemplate };
    }),
  ];
  draw("roc", traces, { xaxis: axis("Wake scored as sleep", share), yaxis: axis("Sleep recall", share) });
}

function drawConfusion() {
  const { both_asleep, both_awake, false_sleep, false_wake } = card.results.model.confusion;
  const counts = [
    [both_asleep, false_wake],
    [false_sleep, both_awake],
  ];
  const states = ["Asleep", "Awake"];
  const trace = {
    type: "heatmap",
    x: states,
    y: states,
    z: counts.map(([left, right]) => [left / (left + right), right / (left + right)]),
    text: counts.map((row) => row.map((count) => count.toLocaleString("en"))),
    texttemplate: "<b>%{text}</b><br>%{z:.1%}",
    textfont: { size: 15 },
    colorscale: [
      [0, "#f1f6fb"],
      [1, palette.blue],
    ],
    zmin: 0,
    zmax: 1,
    xgap: 3,
    ygap: 3,
    showscale: false,
    hoverinfo: "skip",
  };
  const plain = { showgrid: false, ticks: "" };
  draw("confusion", [trace], {
    xaxis: axis("This model", plain),
    yaxis: axis("Labels", { ...plain, autorange: "reversed" }),
  });
}

function drawBlandAltman(measure) {
  const traces = SCORERS.map((scorer) => {
    const nights = card.nights.filter((night) => night[scorer.key]);
    const pairs = nights.map((night) => [night[scorer.key][measure], night.reference[measure]]);
    return {
      ...points(scorer),
      x: pairs.map(([scored, labelled]) => (scored + labelled) / 2),
      y: pairs.map(([scored, labelled]) => scored - labelled),
      text: nights.map((night) => escapeText(`${names[night.subject] ?? night.subject}, ${night.date}`)),
      hovertemplate: "%{text}<br>%{y:+.1f} min",
    };
  });
  const shapes = Object.entries(card.bland_altman[measure].model ?? {}).map(([name, y]) => ({
    type: "line",
    layer: "below",
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: y,
    y1: y,
    line: { color: palette.blue, width: 1, dash: name === "bias" ? "solid" : "dash" },
  }));
  draw(measure, traces, {
    shapes,
    xaxis: axis("Mean of scored and labelled, min", { zeroline: false }),
    yaxis: axis("Scored − labelled, min"),
  });
}

drawRoc();
drawConfusion();
drawBlandAltman("sleep_minutes");
drawBlandAltman("waso_minutes");
