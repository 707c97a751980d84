// Draws marks over a Plotly chart, in a layer of their own, so that the chart is never drawn again for them.
// A mark is a scatter trace; marks.py lists the settings that are understood.

const EDGE = 1e300;
const TIP_REACH = 18; // pixels
const LETTER = 0.5; // the width of a letter, as a share of its size

function svgElement(parent, tag, attributes = {}) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) if (value != null) made.setAttribute(name, value);
  return parent.appendChild(made);
}

// The outline of each of Plotly's symbols, for a radius.
const SYMBOLS = {
  circle: (r) => `M${r},0A${r},${r} 0 1 1 ${-r},0A${r},${r} 0 1 1 ${r},0Z`,
  square: (r) => `M${r},${r}H${-r}V${-r}H${r}Z`,
  diamond: (r) => `M${1.3 * r},0L0,${1.3 * r}L${-1.3 * r},0L0,${-1.3 * r}Z`,
  hexagon: (r) => `M0,${-r}l${0.866 * r},${r / 2}v${r}L0,${r}l${-0.866 * r},${-r / 2}v${-r}Z`,
  cross: (r, a = 0.4 * r, b = 0.8 * r) =>
    `M${-a},${-a - b}H${a}V${-a}h${b}V${a}H${a}v${b}H${-a}V${a}h${-b}V${-a}H${-a}Z`,
  "line-ns": (r) => `M0,${1.4 * r}V${-1.4 * r}`,
  "triangle-right": (r) => `M${-r / 2},${-1.15 * r}V${1.15 * r}L${r},0Z`,
  "x-thin": (r) => `M${r},${r}L${-r},${-r}M${r},${-r}L${-r},${r}`,
  "arrow-wide": (r, s = Math.SQRT2 * r) => `M0,0L${-s},${s}A${2 * r},${2 * r} 0 0 1 ${s},${s}Z`,
};
const DASHES = { dot: "2 3", dash: "7 5" };

const each = (setting, index) => (Array.isArray(setting) ? setting[index] : setting);

// Whether a point's text stands to its right, and whether below it: 1, 0 or -1.
function sideOf(trace, index) {
  const [row, side] = (each(trace.textposition, index) ?? "middle center").split(" ");
  return [{ left: -1, right: 1 }[side] ?? 0, { top: -1, bottom: 1 }[row] ?? 0];
}

// Text that was escaped for Plotly, as plain text. A text area parses entities, and no tags.
function unescaped(text) {
  const plain = String(text)
    .replaceAll("<br>", "\n")
    .replace(/<\/?b>/g, "");
  return plain.includes("&")
    ? Object.assign(document.createElement("textarea"), { innerHTML: plain }).value
    : plain;
}

// The marks as ordinary traces: shared lines are joined, and histograms get one scale.
function expanded(marks) {
  const tallest = Math.max(...marks.map((mark) => mark.peak ?? 0));
  return marks.map(({ lines, peak, x0, dx, ...trace }) => {
    if (peak) {
      trace.x = trace.y.flatMap((_, bar) => [x0 + (bar - 0.5) * dx, x0 + (bar + 0.5) * dx]);
      trace.y = trace.y.flatMap((height) => Array(2).fill((height * peak) / tallest));
    } else if (lines) {
      Object.assign(trace, { x: [], y: [] });
      for (const [xs, ys] of lines) {
        if (trace.x.at(-1) !== xs[0] || trace.y.at(-1) !== ys[0]) {
          trace.x.push(null);
          trace.y.push(null);
        }
        trace.x.push(...xs);
        trace.y.push(...ys);
      }
    }
    return trace;
  });
}

class Overlay {
  /** @type {SVGElement} */ under;
  /** @type {SVGElement} */ lifted;
  /** @type {SVGElement} */ over;
  /** @type {{ x: number, y: number, text: string }[]} */ tips;

  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    this.svg = svgElement(chart.frame, "svg", { class: "stdn-overlay" });
    [this.under, this.lifted, this.over] = [0, 1, 2].map(() => svgElement(this.svg, "g"));
    this.tip = chart.frame.appendChild(
      Object.assign(document.createElement("div"), { className: "stdn-tip", hidden: true }),
    );
    chart.frame.classList.add("stdn-overlaid");
    this.marks = this.traces = [];
    this.fit();
  }

  // Follows the chart after it was drawn. What it has on top, a map's nodes and names, stays on top.
  fit() {
    const { plot } = this.chart;
    this.svg.setAttribute("viewBox", `0 0 ${plot._fullLayout.width} ${plot._fullLayout.height}`);
    this.top = Math.max(0, ...plot._fullData.map((trace) => trace.zorder ?? 0));
    const raised = plot.querySelectorAll('.cartesianlayer > .subplot[class*="xyz"]');
    this.lifted.replaceChildren(...Array.from(raised, (layer) => layer.cloneNode(true)));
    this.draw(this.marks);
  }

  axes(trace = {}) {
    const layout = this.chart.plot._fullLayout;
    return [layout.xaxis, layout[`yaxis${trace.yaxis?.slice(1) ?? ""}`] ?? layout.yaxis];
  }

  // From the axes' units to pixels within the chart.
  place(x, y, axes = this.axes()) {
    return [x, y].map(
      (value, index) => axes[index]._offset + axes[index].l2p(this.within(value, axes[index])),
    );
  }

  within(value, axis) {
    return value !== null && Math.abs(value) >= EDGE ? axis.range[Number(value > 0)] : value;
  }

  // Measured once for each event: to measure after drawing would have the browser lay out the page again.
  pointer(event) {
    if (event !== this.measured?.event) {
      const box = this.chart.frame.getBoundingClientRect();
      this.measured = { event, pixels: [event.clientX - box.left, event.clientY - box.top] };
    }
    return this.measured.pixels;
  }

  holds(pixels, axes = this.axes()) {
    return axes.every(
      (axis, index) => Math.abs(pixels[index] - axis._offset - axis._length / 2) <= axis._length / 2 + 1,
    );
  }

  colour(wanted) {
    return this.chart.dark ? darkened(wanted, this.chart.data.dark) : wanted;
  }

  show(marks) {
    if (marks.length !== this.marks.length || marks.some((mark, index) => mark !== this.marks[index]))
      this.draw(marks);
  }

  draw(marks) {
    Object.assign(this, { marks, traces: expanded(marks), tips: [] });
    this.under.replaceChildren();
    this.over.replaceChildren();
    for (const trace of this.traces) {
      if (trace.apart) trace.text = this.spaced(trace);
      const group = svgElement(trace.zorder > this.top ? this.over : this.under, "g", {
        opacity: trace.opacity,
      });
      if (trace.mode.includes("lines")) this.drawLine(group, trace);
      if (trace.mode !== "lines") for (const index of trace.x.keys()) this.drawPoint(group, trace, index);
    }
  }

  // Where the middle of a point's text is, in pixels, and about how wide and high the text is.
  textBox(trace, index, size) {
    const [x, y] = this.place(trace.x[index], trace.y[index]);
    const [right, down] = sideOf(trace, index);
    const width = LETTER * size * unescaped(trace.text[index]).length;
    return { x: x + right * (width / 2 + 6), y: y + down * size, width: width + 6, height: size + 6 };
  }

  // The texts of a trace, with "" for each that would run into an earlier one or into an end's label.
  spaced(trace) {
    const ends = this.chart.plot._fullData.find(({ name }) => name === "ends");
    const taken = ends ? [0, 1].map((index) => this.textBox(ends, index, 1.2 * ends.textfont.size)) : [];
    return trace.text.map((words, index) => {
      const box = this.textBox(trace, index, trace.textfont.size * this.chart.scale);
      const meets = ({ x, y, width, height }) =>
        2 * Math.abs(x - box.x) < width + box.width && 2 * Math.abs(y - box.y) < height + box.height;
      if (taken.some(meets)) return "";
      taken.push(box);
      return words;
    });
  }

  drawLine(group, trace) {
    const axes = this.axes(trace);
    const [[x, width], [y, height]] = axes.map((axis) => [axis._offset, axis._length]);
    const clipped = svgElement(group, "svg", {
      x,
      y,
      width,
      height,
      viewBox: `${x} ${y} ${width} ${height}`,
    });
    let [xs, ys, d] = [trace.x, trace.y, ""];
    if (trace.fill === "tozeroy")
      [xs, ys] = [
        [xs[0], ...xs, xs.at(-1)],
        [0, ...ys, 0],
      ];
    xs.forEach((value, index) => {
      if (value !== null)
        d +=
          (xs[index - 1] == null ? "M" : "L") +
          this.place(value, ys[index], axes).map((at) => Math.round(10 * at) / 10);
    });
    svgElement(clipped, "path", {
      d,
      fill: trace.fill ? this.colour(trace.fillcolor) : "none",
      stroke: this.colour(trace.line?.color),
      "stroke-width": trace.line?.width ?? 2,
      "stroke-dasharray": DASHES[trace.line?.dash],
      "stroke-linejoin": "round",
    });
  }

  drawPoint(group, trace, index) {
    const { marker = {}, textfont = {} } = trace;
    const [x, y] = this.place(trace.x[index], trace.y[index], this.axes(trace));
    if (!this.holds([x, y], this.axes(trace))) return;
    const radius = ((each(marker.size, index) ?? 0) * this.chart.scale) / 2;
    if (trace.hovertext) this.tips.push({ x, y, text: each(trace.hovertext, index) });
    if (radius) {
      const [symbol, open] = (marker.symbol ?? "circle").split(/-(open)$/);
      svgElement(group, "path", {
        d: SYMBOLS[symbol](radius),
        transform: `translate(${x},${y}) rotate(${each(marker.angle, index) ?? 0})`,
        fill: open ? "none" : this.colour(marker.color),
        stroke: this.colour(open ? marker.color : marker.line?.color),
        "stroke-width": marker.line?.width ?? 0,
        opacity: marker.opacity,
      });
    }
    const words = trace.mode.includes("text") && each(trace.text, index);
    if (!words) return;
    const [right, down] = sideOf(trace, index);
    const size = (textfont.size ?? 14) * this.chart.scale;
    svgElement(group, "text", {
      x: x + right * (0.8 * radius + 3),
      y: y + down * (0.8 * radius + 0.6 * size) + 0.35 * size,
      "text-anchor": ["end", "middle", "start"][right + 1],
      "font-size": size,
      "font-weight": String(words).startsWith("<b>") ? 700 : null,
      fill: this.colour(textfont.color ?? "#1f2933"),
      stroke: textfont.shadow ? this.colour("#ffffff") : null,
    }).textContent = unescaped(words);
  }

  // Shows the tooltip of the mark nearest to the pointer; or none, without an event.
  showTip(event) {
    const [x, y] = event ? this.pointer(event) : [];
    const gap = (tip) => Math.hypot(tip.x - x, tip.y - y);
    const [tip] = this.tips.filter((tip) => gap(tip) <= TIP_REACH).sort((a, b) => gap(a) - gap(b));
    this.tip.hidden = !tip;
    this.chart.frame.classList.toggle("stdn-tipped", Boolean(tip));
    if (!tip) return;
    this.tip.textContent = unescaped(tip.text);
    // It opens to the right, but near that edge to the left. The browser works out its size only once, as it paints.
    const { width, height } = this.chart.plot._fullLayout;
    const left =
      tip.x < 0.6 * width ? `min(${tip.x + 16}px, ${width}px - 100%)` : `max(${tip.x - 16}px - 100%, 0px)`;
    this.tip.style.transform = `translate(${left}, clamp(0px, ${tip.y - 12}px - 100%, ${height}px - 100%))`;
  }

  // For a saved chart: the marks as traces, on the axes that they have on screen.
  addTo(data, layout) {
    for (const trace of this.traces) {
      const axes = this.axes(trace);
      const [x, y] = [trace.x, trace.y].map((values, index) =>
        values.map((value) => this.within(value, axes[index])),
      );
      data.push({ ...trace, x, y, showlegend: false });
      for (const axis of axes)
        layout[axis._name] = { range: [...axis.range], ...layout[axis._name], autorange: false };
    }
  }
}
