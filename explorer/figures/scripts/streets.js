// A town's map, on a canvas under a chart, and its names on one over it.
// As Plotly's own lines it would take seconds to draw and to move.
// The canvas is larger than the view. While the map is dragged or zoomed it is only moved, and afterwards
// painted anew.

const OVERSCAN = 0.5; // of the view, on each side
const NODE_REACH = 30; // pixels
const CLICK_STRAY = 5;
const PIN_BUTTONS = { origin: "From here", destination: "To here", avoid: "Avoid this road" };

class Streets {
  static LAYOUT = { paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)" };
  static CONFIG = { scrollZoom: true };

  /** @type {string} The traces that are shown. */ json;
  /** @type {Painter} */ painter;
  /** @type {{x: Float32Array, y: Float32Array, hovertext: string[], meta?: string}} */ nodes;
  /** @type {number[][]} The ranges of the axes when the canvas was painted. */ painted;
  /** @type {number[]} The place of the click that opened the pin's buttons. */ asking;

  /** @param {Chart} chart */
  constructor(chart) {
    const add = (parent, tag, properties) =>
      parent.appendChild(Object.assign(document.createElement(tag), properties));
    const { frame, plot } = chart;
    this.chart = chart;
    this.windows = ["stdn-streets", "stdn-streets stdn-names"].map((className) =>
      add(frame, "div", { className }),
    );
    frame.prepend(this.windows[0]);
    this.canvases = this.windows.map((own) => add(own, "canvas"));
    this.bar = add(this.windows[0], "div", { className: "stdn-scale" });
    this.pin = add(frame, "div", { className: "stdn-pin", hidden: true });
    const label = add(this.pin, "div");
    this.name = add(label, "span");
    for (const [kind, textContent] of Object.entries(PIN_BUTTONS))
      add(label, "button", { textContent, onclick: () => this.report(kind, this.pinned, this.asking) });

    plot.on("plotly_relayouting", () => this.follow());
    plot.addEventListener(
      "pointermove",
      (event) => event.buttons || this.asking || this.point(this.nodeAt(event)),
    );
    plot.addEventListener("pointerleave", () => this.asking || this.point(null));
    // Plotly covers the page while the button is down, so the release does not reach the chart.
    const press = (pressed) => {
      const released = ({ clientX, clientY }) =>
        Math.hypot(clientX - pressed.clientX, clientY - pressed.clientY) < CLICK_STRAY && this.click(pressed);
      if (!pressed.button) document.addEventListener("pointerup", released, { capture: true, once: true });
    };
    plot.addEventListener("pointerdown", press, true);
    this.pin.addEventListener("keydown", ({ key }) => key === "Escape" && this.point(null));
  }

  static painterOf(data, dark, traces) {
    const { paper_bgcolor, font } = themed(data, dark).layout.template.layout;
    return new Painter(traces, paper_bgcolor, font.family);
  }

  // Call after the chart was drawn. `data.streets` holds the traces: layers, and the nodes with their names.
  show(data, dark) {
    for (const own of this.windows) own.hidden = !data.streets;
    this.chart.reset.title = data.streets
      ? "Drag to pan, and scroll to zoom"
      : "Drag to zoom, and Shift-drag to pan";
    const changed = data.streets !== this.json || dark !== this.dark;
    if (changed) {
      const traces = Object.values(themed(data, dark, data.streets ?? "{}"));
      const nodes = traces.find((trace) => trace.hovertext);
      this.json = data.streets;
      this.dark = dark;
      this.nodes = nodes && { ...nodes, x: floats(nodes.x), y: floats(nodes.y) };
      this.painter = data.streets && Streets.painterOf(data, dark, traces);
    }
    const ends = this.chart.plot._fullData.find((trace) => trace.name === "ends");
    const places = Array.from(ends?.x ?? [], (x, at) => [x, ends.y[at]]);
    if (this.painter) this.painter.ends = places;
    const view = JSON.stringify([
      places,
      this.axes().map((axis) => [axis.range, axis._offset, axis._length]),
    ]);
    if (data.streets && (changed || view !== this.view)) this.paint();
    if (changed || view !== this.view) this.point(null);
    this.view = view;
  }

  // Puts the map into the figure of a saved chart of this size.
  addTo(data, layout, size) {
    if (!this.json) return;
    const traces = JSON.parse(this.json);
    Object.assign(data, traces);
    const painter = Streets.painterOf(this.chart.data, false, Object.values(traces));
    painter.ends = this.painter.ends;
    painter.addTo(layout, Object.values(traces), size);
  }

  axes() {
    const { xaxis, yaxis } = this.chart.plot._fullLayout;
    return [xaxis, yaxis];
  }

  // Pixels for each unit of the axes.
  scale() {
    const [{ range, _length }] = this.axes();
    return _length / (range[1] - range[0]);
  }

  paint() {
    const [{ width, height }, [across, up]] = [this.chart.plot._fullLayout, this.axes()];
    const share = (pixels, whole) => `${(100 * pixels) / whole}%`; // so that it scales with the chart in print
    for (const { style } of this.windows)
      Object.assign(style, {
        left: share(across._offset, width),
        width: share(across._length, width),
        top: share(up._offset, height),
        height: share(up._length, height),
      });
    this.painted = [[...across.range], [...up.range]];
    const [[left, right], [bottom, top]] = this.painted;
    const density = Math.min(devicePixelRatio, 2);
    const [wide, tall] = [across, up].map((axis) => Math.round(axis._length * density * (1 + 2 * OVERSCAN)));
    const size = `${100 + 200 * OVERSCAN}%`;
    for (const canvas of this.canvases) {
      Object.assign(canvas, { width: wide, height: tall });
      canvas.style.cssText = `inset: ${-100 * OVERSCAN}%; width: ${size}; height: ${size}`;
    }
    const corner = [left - OVERSCAN * (right - left), top + OVERSCAN * (top - bottom)];
    this.painter.paint(this.canvases[0], density, this.scale(), corner[0], corner[1]);
    this.painter.write(this.canvases[1], density, this.scale(), corner[0], corner[1]);
    this.measure();
  }

  measure() {
    const bar = this.painter.bar(this.scale());
    this.bar.hidden = !bar;
    if (!bar) return;
    if (this.bar.textContent !== bar.words) this.bar.textContent = bar.words;
    this.bar.style.width = `${((100 * bar.pixels) / this.axes()[0]._length).toFixed(2)}%`;
  }

  // Moves the picture to where the axes are now, in the middle of a drag or a zoom.
  follow() {
    if (!this.json) return;
    const [[x, scale], [y]] = this.axes().map(({ range: [low, high], _length }, index) => {
      const [from, to] = this.painted[index];
      return [(_length * (from + to - low - high)) / 2 / (high - low), (to - from) / (high - low)];
    });
    for (const { style } of this.canvases) style.transform = `translate(${x}px, ${-y}px) scale(${scale})`;
    this.measure();
    this.point(null);
    this.chart.overlay?.fit();
  }

  // The place under the pointer, on the axes.
  placeAt({ clientX, clientY }) {
    const box = this.chart.frame.getBoundingClientRect();
    return this.axes().map((axis, index) =>
      axis.p2l([clientX - box.left, clientY - box.top][index] - axis._offset),
    );
  }

  placeOf(node) {
    return [this.nodes.x[node], this.nodes.y[node]];
  }

  // The node nearest to the pointer, or null if none is within so many pixels.
  nodeAt(event, reach = NODE_REACH) {
    if (!this.nodes) return null;
    const [[x, y], { x: xs, y: ys }] = [this.placeAt(event), this.nodes];
    let [nearest, least] = [null, (reach / this.scale()) ** 2];
    for (let node = 0; node < xs.length; node++) {
      const gap = (xs[node] - x) ** 2 + (ys[node] - y) ** 2;
      if (gap < least) [nearest, least] = [node, gap];
    }
    return nearest;
  }

  // Marks a node with its name. Given the place of a click, it also offers what can be done there.
  point(node, clicked = null) {
    this.pinned = node;
    this.asking = node === null ? null : clicked;
    this.pin.hidden = node === null;
    if (node === null) return;
    const [x, y] = this.axes().map((axis, index) => axis._offset + axis.l2p(this.placeOf(node)[index]));
    const decoder = Object.assign(document.createElement("textarea"), {
      innerHTML: this.nodes.hovertext[node],
    });
    this.name.textContent = decoder.value;
    this.pin.style.transform = `translate(${x}px, ${y}px)`;
    this.pin.classList.toggle("stdn-asking", Boolean(clicked));
    this.pin.classList.toggle("stdn-leftward", x > this.chart.frame.clientWidth / 2);
  }

  // The nodes' `meta` says what a click picks. An arc is for the server to find. Without one, the user is asked.
  click(event) {
    if (!this.nodes || !this.chart.data.clickable) return;
    const [kind, node, place] = [this.nodes.meta, this.nodeAt(event, 4 * NODE_REACH), this.placeAt(event)];
    if (kind === "arc") this.report("place", 0, place);
    else if (kind && node !== null) this.report(kind, node, place);
    else if (this.asking) this.point(null);
    else {
      this.point(node, place);
      this.pin.querySelector("button").focus({ preventScroll: true });
    }
  }

  report(kind, id, place) {
    const [x, y] = place;
    this.point(null);
    this.chart.report("click", { kind, id, x, y });
  }
}
