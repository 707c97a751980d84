// A city's roads, on a canvas under a chart. As Plotly's own lines they would take seconds to draw and to move.
// The canvas is larger than the view. While the map is dragged or zoomed it is only moved, and afterwards painted anew.

const OVERSCAN = 0.5; // of the view, on each side
const NODE_REACH = 30; // pixels
const CLICK_STRAY = 5;
const PIECES_PER_STROKE = 200; // One long path takes far longer to paint than many short ones.

// An array of numbers as Plotly's JSON holds it.
function unpacked({ bdata = "" }) {
  const text = atob(bdata);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Float32Array(bytes.buffer);
}

class Streets {
  static LAYOUT = { paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" };
  static CONFIG = { scrollZoom: true };

  constructor(chart) {
    const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
    const { frame, plot } = (this.chart = chart);
    this.window = add(frame, "div", { className: "stdn-streets" });
    frame.prepend(this.window);
    this.canvas = add(this.window, "canvas");
    this.pin = add(frame, "div", { className: "stdn-pin", hidden: true });
    const label = add(this.pin, "div");
    this.name = add(label, "span");
    for (const [kind, textContent] of [["origin", "From here"], ["destination", "To here"]])
      add(label, "button", { textContent, onclick: () => this.report(kind, this.pinned, this.placeOf(this.pinned)) });

    plot.on("plotly_relayouting", () => this.follow());
    plot.addEventListener("pointermove", (event) => event.buttons || this.asking || this.point(this.nodeAt(event)));
    plot.addEventListener("pointerleave", () => this.asking || this.point(null));
    // Plotly covers the page while the button is down, so the release does not reach the chart.
    plot.addEventListener("pointerdown", (pressed) => {
      const released = ({ clientX, clientY }) =>
        Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) < CLICK_STRAY && this.click(pressed);
      if (!pressed.button) document.addEventListener("pointerup", released, { capture: true, once: true });
    }, true);
    this.pin.addEventListener("keydown", ({ key }) => key === "Escape" && this.point(null));
  }

  // Call after the chart was drawn. `data.streets` holds the traces: lines, and the nodes with their names.
  show(data, dark) {
    this.window.hidden = !data.streets;
    this.chart.reset.title = data.streets ? "Drag to pan, and scroll to zoom" : "Drag to zoom, and Shift-drag to pan";
    const changed = data.streets !== this.json || dark !== this.dark;
    if (changed) {
      const traces = Object.values(themed(data, dark, data.streets ?? "{}"));
      for (const trace of traces) Object.assign(trace, { x: unpacked(trace.x), y: unpacked(trace.y) });
      Object.assign(this, { json: data.streets, dark, nodes: traces.find((trace) => trace.hovertext) });
      this.lines = traces.filter((trace) => trace !== this.nodes);
    }
    const view = JSON.stringify(this.axes().map((axis) => [axis.range, axis._offset, axis._length]));
    if (data.streets && (changed || view !== this.view)) this.paint();
    if (changed || view !== this.view) this.point(null);
    this.view = view;
  }

  axes() {
    const { xaxis, yaxis } = this.chart.plot._fullLayout;
    return [xaxis, yaxis];
  }

  paint() {
    const [{ width, height }, [across, up]] = [this.chart.plot._fullLayout, this.axes()];
    const share = (pixels, whole) => `${(100 * pixels) / whole}%`; // so that it scales with the chart in print
    Object.assign(this.window.style, {
      left: share(across._offset, width), width: share(across._length, width),
      top: share(up._offset, height), height: share(up._length, height),
    });
    const [[left, right], [bottom, top]] = (this.painted = [[...across.range], [...up.range]]);
    const density = Math.min(devicePixelRatio, 2);
    const [wide, tall] = [across, up].map((axis) => Math.round(axis._length * density * (1 + 2 * OVERSCAN)));
    Object.assign(this.canvas, { width: wide, height: tall });
    this.canvas.style.cssText = `inset: ${-100 * OVERSCAN}%; width: ${100 + 200 * OVERSCAN}%; height: ${100 + 200 * OVERSCAN}%`;
    const [x0, y0] = [left - OVERSCAN * (right - left), top + OVERSCAN * (top - bottom)];
    const [perX, perY] = [wide / (right - left), tall / (bottom - top)].map((pixels) => pixels / (1 + 2 * OVERSCAN));
    // Roads grow wider as the map comes closer, which `perX` tells: the whole city is 1 wide.
    const boldness = Math.min(Math.max(Math.floor(Math.log2(perX / density / 1500)), 1), 3);
    const pen = this.canvas.getContext("2d");
    for (const { x, y, line } of this.lines) {
      Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width * boldness * density });
      pen.beginPath();
      for (let at = 1, pieces = 0; at < x.length; at++) {
        const [a, b, c, d] = [(x[at - 1] - x0) * perX, (y[at - 1] - y0) * perY, (x[at] - x0) * perX, (y[at] - y0) * perY];
        // NaN, which parts two lines, fails this test too.
        if (!(Math.max(a, c) > 0 && Math.min(a, c) < wide && Math.max(b, d) > 0 && Math.min(b, d) < tall)) continue;
        pen.moveTo(a, b);
        pen.lineTo(c, d);
        if (++pieces % PIECES_PER_STROKE === 0) pen.stroke(), pen.beginPath();
      }
      pen.stroke();
    }
  }

  // Moves the picture to where the axes are now, in the middle of a drag or a zoom.
  follow() {
    if (!this.json) return;
    const [[x, scale], [y]] = this.axes().map(({ range: [low, high], _length }, index) => {
      const [from, to] = this.painted[index];
      return [(_length * (from + to - low - high)) / 2 / (high - low), (to - from) / (high - low)];
    });
    this.canvas.style.transform = `translate(${x}px, ${-y}px) scale(${scale})`;
    this.point(null);
    this.chart.overlay?.fit();
  }

  // The place under the pointer, on the axes.
  placeAt({ clientX, clientY }) {
    const box = this.chart.frame.getBoundingClientRect();
    return this.axes().map((axis, index) => axis.p2l([clientX - box.left, clientY - box.top][index] - axis._offset));
  }

  placeOf(node) {
    return [this.nodes.x[node], this.nodes.y[node]];
  }

  // The node nearest to the pointer, or null if none is in reach.
  nodeAt(event) {
    if (!this.nodes) return null;
    const [[across], [x, y], { x: xs, y: ys }] = [this.axes(), this.placeAt(event), this.nodes];
    let [nearest, least] = [null, (across.p2l(NODE_REACH) - across.p2l(0)) ** 2];
    for (let node = 0; node < xs.length; node++) {
      const gap = (xs[node] - x) ** 2 + (ys[node] - y) ** 2;
      if (gap < least) [nearest, least] = [node, gap];
    }
    return nearest;
  }

  // Marks a node with its name; and, if `asking`, with buttons that make it an end of the trip.
  point(node, asking = false) {
    Object.assign(this, { pinned: node, asking: asking && node !== null });
    this.pin.hidden = node === null;
    if (node === null) return;
    const [x, y] = this.axes().map((axis, index) => axis._offset + axis.l2p(this.placeOf(node)[index]));
    this.name.textContent = Object.assign(document.createElement("textarea"), { innerHTML: this.nodes.hovertext[node] }).value;
    this.pin.style.transform = `translate(${x}px, ${y}px)`;
    this.pin.classList.toggle("stdn-asking", asking);
    this.pin.classList.toggle("stdn-leftward", x > this.chart.frame.clientWidth / 2);
  }

  // The nodes' `meta` says what a click picks. An arc is for the server to find. Without one, the user is asked.
  click(event) {
    if (!this.nodes || !this.chart.data.clickable) return;
    const [kind, node] = [this.nodes.meta, this.nodeAt(event)];
    if (kind === "arc") this.report("place", 0, this.placeAt(event));
    else if (kind && node !== null) this.report(kind, node, this.placeOf(node));
    else if (this.asking) this.point(null);
    else this.point(node, true), this.pin.querySelector("button").focus({ preventScroll: true, focusVisible: false });
  }

  report(kind, id, [x, y]) {
    this.point(null);
    this.chart.report("click", { kind, id, x, y });
  }
}
