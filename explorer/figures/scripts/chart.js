// A Plotly chart that is updated in place, follows the theme, keeps its zoom, and saves itself.

const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, scrollZoom: false };
const PRINT = { width: 720, height: 500 };
const AXIS_ROOM = 60; // For the ticks and the title under a saved chart.
const LEAST_SCALE = 0.68;
const PRINT_RANK = 900; // Of traces that the legend names only in a saved chart.

function isDark(element) {
  const [red, green, blue] = getComputedStyle(element)
    .color.match(/[\d.]+/g)
    .map(Number);
  return red + green + blue > 384;
}

// A setting with each colour that has a twin in `dark` swapped for it, be it opaque or translucent.
function darkened(value, dark) {
  return typeof value === "string"
    ? value.replace(/#\w{6}|rgba\(\d+, \d+, \d+/g, (colour) => dark[colour] ?? colour)
    : value;
}

// Colours are swapped only under keys that hold colours, so a name that looks like one stays as it is.
function themed(data, dark, json = data.figure) {
  const swap = (value) => darkened(value, data.dark);
  const revive = (key, value) =>
    /color$|^shadow$|^colorway$/.test(key) ? (Array.isArray(value) ? value.map(swap) : swap(value)) : value;
  return JSON.parse(json, dark ? revive : undefined);
}

// A figure that was drawn for one size keeps its proportions at another: its text and markers are scaled.
// One that names only a width shrinks, and never grows.
function scaleFor(figure, width, height) {
  const drawn = figure.layout.meta?.drawn_for;
  if (!drawn) return 1;
  return Math.max(Math.min(width / drawn.width, drawn.height ? height / drawn.height : 1), LEAST_SCALE);
}

function scaled(figure, factor) {
  if (factor === 1) return figure;
  const scale = (value) => (typeof value === "number" ? value * factor : value);
  const revive = (key, value) =>
    /^size$|standoff$|^[xy]shift$|^[lrtb]$/.test(key)
      ? Array.isArray(value)
        ? value.map(scale)
        : scale(value)
      : value;
  return JSON.parse(JSON.stringify(figure), revive);
}

// Shows a figure's small print under it, and returns the height that this takes. See theme.py.
function addSmallPrint(layout) {
  const note = layout.annotations?.find(({ name }) => name === "small print");
  if (!note) return 0;
  const height = 15 * note.text.split("<br>").length + 10;
  layout.margin = { ...layout.margin, b: AXIS_ROOM + height };
  const place = { xref: "paper", yref: "paper", x: 1, y: 0, xanchor: "right", yanchor: "top" };
  Object.assign(note, place, { yshift: -AXIS_ROOM, align: "left", showarrow: false, visible: true });
  return height;
}

const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

class Chart {
  /** @type {ChartFrame} */ frame;
  /** @type {Plot} */ plot;
  /** @type {ChartData} What is to be drawn. */ data;
  /** @type {ChartData} What the server has sent last. */ own;
  /** @type {(name: string, value: object) => void} Tells the server of a click. */ report;
  /** @type {Ranges} Where a scene has aimed the axes. */ aimed;
  /** @type {Ranges} Where the user has put them. */ zoom;
  /** @type {string} The zoom lasts while this stays the same. */ view;
  /** @type {Overlay} */ overlay;
  /** @type {Streets} */ streets;

  constructor(parent) {
    this.frame = Object.assign(document.createElement("div"), { className: "stdn-chart" });
    this.plot = Object.assign(document.createElement("div"), { className: "stdn-plot" });
    const tools = Object.assign(document.createElement("div"), { className: "stdn-tools" });
    const button = (textContent, title, onclick) =>
      tools.appendChild(Object.assign(document.createElement("button"), { textContent, title, onclick }));
    this.reset = button("Reset zoom", "Drag to zoom, and Shift-drag to pan", () => this.setZoom(null));
    this.reset.hidden = true;
    this.reset.className = "stdn-reset";
    button("SVG", "Download this chart as SVG", () => this.download("svg"));
    button("PNG", "Download this chart as PNG", () => this.download("png"));
    this.frame.append(this.plot, tools);
    this.frame.chart = this;
    parent.append(this.frame);
    this.drawing = Promise.resolve();
    new ResizeObserver(() => this.refresh()).observe(this.frame);
    // A change of theme changes the text colour, and the style sheet makes that a transition.
    this.frame.addEventListener("transitionend", () => this.refresh());
  }

  show(data, report) {
    // Calls that wait for this script to load are made in any order.
    if (data.sent < this.data?.sent) return;
    Object.assign(this, { data, own: data, report });
    this.frame.dataset.chart = data.name;
    this.frame.style.height = data.height;
    this.refresh();
  }

  // Shows this figure until the server sends another; or without one, the server's again.
  standIn(figure) {
    this.data = figure ? { ...this.own, figure } : this.own;
    this.refresh();
  }

  // The answer to a click is in the other charts, so those on screen are painted first.
  async giveWay() {
    const frames = this.frame.getBoundingClientRect().top > innerHeight ? 3 : this.clicked ? 2 : 0;
    this.clicked = false;
    for (let frame = 0; frame < frames && !document.hidden; frame++) await nextFrame();
    // New charts come in any order, and appear in the order of reading.
    const isEarlier = (frame) =>
      frame.compareDocumentPosition(this.frame) & Node.DOCUMENT_POSITION_FOLLOWING && !frame.chart.drawn;
    if (this.drawn || document.hidden) return;
    await nextFrame();
    if ([...document.querySelectorAll(".stdn-chart")].some(isEarlier)) await nextFrame();
  }

  // Draws one after the other, and only if something has changed.
  refresh() {
    this.frame.ariaBusy = "true";
    const turn = this.drawing
      .then(() => this.isCurrent() || this.giveWay().then(() => this.draw()))
      .catch(console.error)
      .then(() => {
        if (turn === this.drawing) this.frame.ariaBusy = "false";
      });
    this.drawing = turn;
  }

  wanted() {
    const { data, frame } = this;
    return [
      data.figure,
      frame.clientWidth,
      frame.clientHeight,
      isDark(frame),
      this.zoom,
      this.aimed,
      data.streets,
    ];
  }

  isCurrent() {
    return this.frame.isConnected && this.wanted().every((part, index) => part === this.drawn?.[index]);
  }

  async draw() {
    const Plotly = await loadPlotly(this.data.library);
    if (!this.frame.isConnected) return Plotly.purge(this.plot);
    const [, width, height, dark] = this.wanted();
    if (!width) return;

    const plain = themed(this.data, dark);
    this.scale = scaleFor(plain, width, height);
    const figure = scaled(plain, this.scale);
    const view = figure.layout.uirevision ?? this.data.figure;
    if (view !== this.view) Object.assign(this, { view, zoom: null });
    this.reset.hidden = !this.zoom;
    this.drawn = this.wanted();
    const first = !this.plot.on;
    // On a touch screen, a swipe over a chart should scroll the page.
    const touch = matchMedia("(pointer: coarse)").matches ? { dragmode: false } : {};
    const [layout, config] = this.data.streets ? [Streets.LAYOUT, Streets.CONFIG] : [];
    const sized = this.zoomed({ ...figure.layout, ...layout, ...touch, width, height });
    registerTraces(Plotly, figure.data);
    await Plotly.react(this.plot, figure.data, sized, { ...CONFIG, ...config });
    if (first) this.listen();
    if (this.data.streets) this.streets ??= new Streets(this);
    this.streets?.show(this.data, dark);
    this.dark = dark;
    // There is no time to draw again for a printer, so the style sheet scales the picture to the paper.
    this.frame.style.setProperty("--stdn-shape", `${width} / ${height}`);
    for (const svg of this.plot.querySelectorAll(".main-svg"))
      svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.frame.dispatchEvent(new Event("stdn-drawn", { bubbles: true }));
  }

  zoomed(layout) {
    delete layout.uirevision;
    for (const [axis, range] of Object.entries({ ...this.aimed, ...this.zoom }))
      layout[axis] = { ...layout[axis], range: [...range], autorange: false };
    return layout;
  }

  aim(ranges) {
    if (ranges === this.aimed) return;
    this.aimed = ranges;
    this.setZoom(null);
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.refresh();
  }

  // The visible marker that can be clicked under the pointer: of the last trace that has one, the nearest.
  uppermost({ clientX, clientY }) {
    const box = this.plot.getBoundingClientRect();
    const { xaxis, yaxis } = this.plot._fullLayout;
    const [x, y] = [clientX - box.left - xaxis._offset, clientY - box.top - yaxis._offset];
    const gap = (point) => Math.hypot(xaxis.c2p(point.x) - x, yaxis.c2p(point.y) - y);
    for (const points of this.plot.calcdata.toReversed()) {
      const { meta, marker, visible, index } = points[0].trace;
      if (typeof meta !== "string" || visible !== true || !marker?.opacity) continue;
      const [nearest] = points.filter((point) => gap(point) <= point.mrc).sort((a, b) => gap(a) - gap(b));
      if (nearest) return { curveNumber: index, pointNumber: points.indexOf(nearest) };
    }
  }

  listen() {
    // Left to itself, Plotly picks the smallest marker under the pointer, even one that a larger one hides.
    this.plot.on("plotly_beforehover", (event) => {
      const marker = this.data.clickable && this.uppermost(event);
      if (!marker) return true;
      window.Plotly.Fx.hover(this.plot, [marker]); // This sends no event.
      this.frame.classList.add("stdn-pointing");
      return false;
    });
    const target = (event) =>
      this.data.clickable && event.points.find((point) => typeof point.data.meta === "string");
    this.plot.on("plotly_click", (event) => {
      const point = target(event);
      this.clicked = Boolean(point);
      if (point)
        this.report("click", { kind: point.data.meta, id: point.customdata, x: point.x, y: point.y });
    });
    this.plot.on("plotly_hover", (event) =>
      this.frame.classList.toggle("stdn-pointing", Boolean(target(event))),
    );
    this.plot.on("plotly_unhover", () => this.frame.classList.remove("stdn-pointing"));
    this.plot.on("plotly_relayout", (change) => {
      const axes = Object.keys(change).flatMap((key) => key.match(/^[xy]axis\d*(?=\.range)/) ?? []);
      const ranges = Object.fromEntries(axes.map((axis) => [axis, [...this.plot.layout[axis].range]]));
      if (axes.length) this.setZoom({ ...this.zoom, ...ranges });
    });
  }

  // For print: on white whatever the theme, in a font that every reader has, and at one size.
  async download(format) {
    const Plotly = await loadPlotly(this.data.library);
    const { data, layout } = themed(this.data, false);
    layout.font = { ...layout.font, family: "Helvetica, Arial, sans-serif" };
    for (const trace of data) if (trace.legendrank === PRINT_RANK) trace.showlegend = true;
    this.overlay?.addTo(data, layout);
    this.streets?.addTo(data, this.zoomed(layout), PRINT);
    const height = PRINT.height + addSmallPrint(layout);
    const options = { ...PRINT, height, format, scale: format === "png" ? 3 : 1, filename: this.data.name };
    registerTraces(Plotly, data);
    await Plotly.downloadImage({ data, layout: this.zoomed(layout) }, options);
  }
}
