// Paints the layers of a town's map on a canvas. They are Plotly traces: see maps/streets.py.

const PIECES_PER_STROKE = 200; // One long path takes far longer to paint than many short ones.
const NAME_COLUMNS = 6;
const END_ROOM = [130, 30]; // pixels, sideways and in height
const MOST_BAR_PIXELS = 110;

// The bytes of an array as Plotly's JSON holds it.
function unpacked({ bdata = "" } = {}) {
  const text = atob(bdata);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

const floats = (array) => new Float32Array(unpacked(array).buffer);

// A heatmap of bytes as a picture, with its first row on top. Its colour scale only gains in opacity.
function heatPicture({ z, colorscale }) {
  const [rows, columns] = z.shape.split(",").map(Number);
  const [red, green, blue, opacity] = colorscale
    .at(-1)[1]
    .match(/[\d.]+/g)
    .map(Number);
  const image = new ImageData(columns, rows);
  for (const [at, value] of unpacked(z).entries())
    image.data.set([red, green, blue, value * opacity], 4 * at);
  const picture = new OffscreenCanvas(columns, rows);
  picture.getContext("2d").putImageData(image, 0, 0);
  return picture;
}

function outline(x, y) {
  const path = new Path2D();
  for (let at = 0; at < x.length; at++) {
    if (!at || Number.isNaN(x[at - 1])) path.moveTo(x[at], y[at]);
    else path.lineTo(x[at], y[at]); // NaN, which parts two rings, is passed over.
  }
  return path;
}

class Painter {
  /** @type {number[][]} The ends of the trip. They have labels of their own, so names keep clear. */
  ends = [];

  // `paper` is the colour behind the map, and `family` the font of its names.
  constructor(traces, paper, family) {
    this.paper = paper;
    this.family = family;
    const names = traces.find((trace) => trace.name === "names");
    this.facts = names.meta;
    this.names = floats(names.customdata);
    this.heat = traces
      .filter((trace) => trace.type === "heatmap")
      .map((trace) => ({ ...trace, picture: heatPicture(trace) }));
    this.layers = traces
      .filter((trace) => trace.x && !trace.hovertext)
      .map((trace) => ({ ...trace, x: floats(trace.x), y: floats(trace.y) }));
    for (const layer of this.layers) if (layer.fill) layer.path = outline(layer.x, layer.y);
  }

  // Lines grow wider as the map comes closer. Here and below, `scale` is in pixels for each map unit.
  boldness(scale) {
    return Math.min(Math.max(Math.sqrt((8 * scale) / this.facts.metres), 0.35), 3.5);
  }

  // The names for this scale whose middles lie in a box.
  *namesIn(scale, across, up) {
    const [left, right, bottom, top] = [...across, ...up];
    const wanted = Math.max(Math.ceil(Math.log2(this.facts.metres / scale)), 0);
    for (let at = 0; at < this.names.length; at += NAME_COLUMNS) {
      const [x, y, level, angle, style, text] = this.names.subarray(at, at + NAME_COLUMNS);
      if (!(level === wanted && x > left && x < right && y > bottom && y < top)) continue;
      const isNear = (end) => [x, y].every((own, axis) => Math.abs(own - end[axis]) * scale < END_ROOM[axis]);
      if (!this.ends.some(isNear))
        yield { x, y, angle, text: this.facts.texts[text], ...this.facts.styles[style] };
    }
  }

  // A round distance with its length in pixels; or null, if the map has no true scale.
  bar(scale) {
    const most = (MOST_BAR_PIXELS * this.facts.metres) / scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * [5, 2, 1].find((step) => step * power <= most);
    const words = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
    return this.facts.measured ? { words, pixels: (metres / this.facts.metres) * scale } : null;
  }

  // Fills the canvas with the part of the map that has its top left corner at (`left`, `top`).
  paint(canvas, density, scale, left, top) {
    const pen = canvas.getContext("2d");
    const [wide, tall] = [canvas.width / density, canvas.height / density];
    pen.setTransform(density * scale, 0, 0, -density * scale, -density * scale * left, density * scale * top);
    for (const { picture, x0, y0, dx, dy } of this.heat)
      pen.drawImage(picture, x0 - dx / 2, y0 - dy / 2, dx * picture.width, dy * picture.height);
    for (const { path, fillcolor } of this.layers.filter((layer) => layer.fill)) {
      pen.fillStyle = fillcolor;
      pen.fill(path);
    }
    pen.setTransform(density, 0, 0, density, 0, 0);
    pen.lineJoin = pen.lineCap = "round";
    for (const { x, y, line } of this.layers.filter((layer) => !layer.fill)) {
      pen.strokeStyle = line.color;
      pen.lineWidth = line.width * this.boldness(scale);
      pen.setLineDash(line.dash ? [pen.lineWidth, 2.5 * pen.lineWidth] : []);
      pen.beginPath();
      for (let at = 1, pieces = 0, last = -1; at < x.length; at++) {
        const a = (x[at - 1] - left) * scale;
        const b = (top - y[at - 1]) * scale;
        const c = (x[at] - left) * scale;
        const d = (top - y[at]) * scale;
        // NaN, which parts two lines, fails this test too.
        if (!(Math.max(a, c) > 0 && Math.min(a, c) < wide && Math.max(b, d) > 0 && Math.min(b, d) < tall))
          continue;
        if (last !== at - 1) pen.moveTo(a, b);
        pen.lineTo(c, d);
        last = at;
        if (++pieces % PIECES_PER_STROKE) continue;
        pen.stroke();
        pen.beginPath();
        last = -1;
      }
      pen.stroke();
    }
  }

  // The same for the names. They have a canvas of their own, so that they can lie over the routes.
  write(canvas, density, scale, left, top) {
    const pen = canvas.getContext("2d");
    const [wide, tall] = [canvas.width / density, canvas.height / density];
    Object.assign(pen, {
      lineJoin: "round",
      textAlign: "center",
      textBaseline: "middle",
      strokeStyle: this.paper,
      lineWidth: 3,
    });
    for (const name of this.namesIn(scale, [left, left + wide / scale], [top - tall / scale, top])) {
      pen.setTransform(
        density,
        0,
        0,
        density,
        density * (name.x - left) * scale,
        density * (top - name.y) * scale,
      );
      pen.rotate((name.angle * Math.PI) / 180);
      pen.font = `${name.font.style} ${name.font.weight} ${name.font.size}px ${this.family}`;
      pen.fillStyle = name.color;
      pen.globalAlpha = 0.9;
      pen.strokeText(name.text, 0, 0);
      pen.globalAlpha = 1;
      pen.fillText(name.text, 0, 0);
    }
  }

  // For a saved chart of this size, which Plotly draws alone: as `still` in maps/streets.py.
  addTo(layout, traces, { width, height }) {
    const ranges = [layout.xaxis.range, layout.yaxis.range];
    const room = [width, height - layout.margin.t - layout.margin.b];
    const scale = Math.min(...ranges.map(([low, high], index) => room[index] / (high - low)));
    const [across, up] = ranges.map(([low, high], index) =>
      [-1, 1].map((side) => (low + high) / 2 + (side * (room[index] / 2 - [40, 20][index])) / scale),
    );
    for (const { line } of traces) if (line) line.width *= this.boldness(scale);
    const shadow = `0 0 2px ${this.paper}, 0 0 2px ${this.paper}`;
    const notes = Array.from(this.namesIn(scale, across, up), ({ x, y, angle, text, font, color }) => {
      const words = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
      return { x, y, text: words, textangle: angle, font: { ...font, color, shadow }, showarrow: false };
    });
    layout.annotations = [...(layout.annotations ?? []), ...notes];
    const bar = this.bar(scale);
    if (!bar) return;
    const x0 = across[0] - 30 / scale;
    const label = { text: bar.words, font: { size: 11 }, yanchor: "bottom" };
    const place = { x0, x1: x0 + bar.pixels / scale, y0: 0.015, y1: 0.015, yref: "paper" };
    layout.shapes = [...(layout.shapes ?? []), { type: "line", line: { width: 2 }, label, ...place }];
  }
}
