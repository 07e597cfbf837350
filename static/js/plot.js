// Every chart is drawn through here, so that none offers to upload itself to Plotly's cloud.

// Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
export const palette = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  vermilion: "#d55e00",
  purple: "#cc79a7",
  sky: "#56b4e9",
  yellow: "#f0e442",
  black: "#1b2533",
  grey: "#8794a5",
};

// Plotly reads a subset of HTML, links included, in names, labels and hover text.
export const escapeText = (text) =>
  String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

let loading;

// A page may load the bundle with its own script tag, to start sooner. Otherwise this does.
export function loadPlotly() {
  if (window.Plotly) return Promise.resolve(window.Plotly);
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL("../plotly/plotly.min.js", import.meta.url);
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => reject(new Error("The chart library could not be loaded."));
    document.head.append(script);
  });
  return loading;
}

// Draws or redraws, and resolves to the element.
export async function plot(element, traces, layout = {}, config = {}) {
  const Plotly = await loadPlotly();
  const { fontFamily, color } = getComputedStyle(document.body);
  // When the window is resized, Plotly forgets `height` and takes that of the element.
  if (layout.height) element.style.height = `${layout.height}px`;
  return Plotly.react(
    element,
    traces,
    {
      colorway: Object.values(palette),
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      margin: { t: 24, r: 16, b: 44, l: 56 },
      ...layout,
      font: { family: fontFamily, color, size: 12, ...layout.font },
    },
    { responsive: true, ...config, displaylogo: false, showSendToCloud: false },
  );
}
