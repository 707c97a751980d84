// Loads plotly.js. As it ships, it holds up the page for a second, mostly to set up kinds of chart that we never
// draw. Two edits make that a tenth. Where they do not fit a later release, it runs as it is.

const TRACE_TYPES = /\.register\(\[((?:[\w$]+\(\),?){20,})\]\)/;
const WRAPPER = { opening: "this, () => {", closing: /\}\)\);\s*$/ };

function quickened(source) {
  // The kinds of trace beyond "scatter" are left for `registerTraces` to set up.
  const lazy = source.replace(TRACE_TYPES, (_, calls) => `.unregistered=[${calls.replaceAll("()", "")}]`);
  if (!lazy.slice(0, 1000).includes(WRAPPER.opening) || !WRAPPER.closing.test(lazy.slice(-20))) return lazy;
  // A function in brackets is compiled while it loads, in another thread.
  return `${lazy.replace(WRAPPER.opening, "this, (function () {").trimEnd().slice(0, -3)})));`;
}

async function fetchPlotly(address) {
  // A range is sent unpacked. On one machine, that is quicker than to pack it.
  const headers = ["127.0.0.1", "localhost"].includes(location.hostname) ? { Range: "bytes=0-" } : {};
  const source = await (await fetch(address, { headers })).text();
  const src = URL.createObjectURL(new Blob([quickened(source)], { type: "text/javascript" }));
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })),
  );
  URL.revokeObjectURL(src);
  return Object.assign(window.Plotly, { registered: new Set(["scatter"]) });
}

function loadPlotly(address) {
  if (!address) return window.Plotly; // A report holds the library itself.
  window.stdnPlotly ??= fetchPlotly(address);
  return window.stdnPlotly;
}

// Sets up the kinds of these traces.
function registerTraces(Plotly, traces) {
  for (const { type = "scatter" } of traces)
    while (Plotly.unregistered?.length && !Plotly.registered.has(type)) {
      const kind = Plotly.unregistered.shift()();
      Plotly.register(kind);
      Plotly.registered.add(kind.name);
    }
}
