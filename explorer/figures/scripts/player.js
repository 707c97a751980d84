// A player for the films of animation.py. It uses the `Chart` of chart.js.

function element(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// The index of the last of these sorted frames that is not after `frame`, or -1.
function lastUpTo(frames, frame) {
  let [low, high] = [0, frames.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (frames[middle] <= frame) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function valuesOf(track, change) {
  const pieces = change.pick?.map((index) => track.pieces[index]) ?? (change.range && track.pieces.slice(...change.range));
  if (!pieces) return change;
  if (!pieces.length) return { x: [null], y: [null] }; // An empty trace would leave the legend.
  return Object.fromEntries(Object.keys(pieces[0]).map((name) => [name, pieces.flatMap((piece) => piece[name])]));
}

function assign(target, values) {
  for (const [name, value] of Object.entries(values)) {
    const path = name.split(".");
    const last = path.pop();
    path.reduce((part, key) => (part[key] ??= {}), target)[last] = value;
  }
  return target;
}

// A chart that shows one frame of a reel.
class Screen extends Chart {
  showFrame(data, tracks, frame) {
    const changes = Object.entries(tracks).map(([target, track]) => [target, track.changes[lastUpTo(track.frames, frame)]]);
    this.cue = { base: data.figure, tracks, changes: Object.fromEntries(changes) };
    const figure = JSON.parse(data.figure);
    for (const [target, change] of changes) assign(figure.data[target] ?? figure.layout, valuesOf(tracks[target], change ?? {}));
    this.show({ ...data, figure: JSON.stringify(figure) }, () => {});
    return this.drawing;
  }

  // A whole chart takes too long to draw for every frame, so if the axes stay, only what moved is drawn.
  async draw() {
    const Plotly = await loadPlotly(this.data.library);
    const [before, now, { figure }] = [this.showing, this.cue, this.data];
    const sameReel = before?.base === now.base && before.tracks === now.tracks;
    const moved = Object.keys(now.changes).filter((target) => now.changes[target] !== before?.changes[target]);
    this.showing = now;
    if (!sameReel || !this.drawn || !moved.length || moved.includes("layout") || !this.frame.isConnected) return super.draw();
    const data = moved.map((target) => assign({}, valuesOf(now.tracks[target], now.changes[target] ?? {})));
    const atOnce = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };
    await Plotly.animate(this.plot, { data, traces: moved.map(Number) }, atOnce);
    this.drawn[0] = figure;
    if (figure === this.data.figure) await super.draw(); // The size, the theme or the zoom may have changed too.
  }
}

class Player {
  constructor(parent) {
    this.root = element(parent, "div", { className: "stdn-film" });
    this.screens = new Map();
    const controls = element(this.root, "div", { className: "stdn-controls" });
    const bar = element(controls, "div", { className: "stdn-bar" });
    const button = (textContent, ariaLabel, onclick) => element(bar, "button", { textContent, ariaLabel, title: ariaLabel, onclick });
    const menu = (ariaLabel, onchange) => element(bar, "select", { ariaLabel, title: ariaLabel, onchange });
    this.toggle = button("Play", "Play", () => (this.playing ? this.setPlaying(null) : this.play()));
    this.toggle.className = "stdn-play";
    button("‹", "Step back", () => this.jump(this.frame - 1));
    button("›", "Step forward", () => this.jump(this.frame + 1));
    this.slider = element(bar, "input", { type: "range", min: 0, ariaLabel: "Position" });
    this.slider.oninput = () => this.jump(Number(this.slider.value));
    this.chapters = menu("Jump to", () => this.jump(Number(this.chapters.value)));
    this.speeds = menu("Speed", () => (this.speed = Number(this.speeds.value)));
    this.caption = element(controls, "div", { className: "stdn-caption" });
  }

  show(data) {
    // Calls that wait for this script to load are made in any order.
    if (data.made < this.data?.made) return;
    this.data = data;
    Object.assign(this.root.style, data.grid);
    if (data.identity !== this.identity) {
      this.identity = data.identity;
      const script = (this.script = JSON.parse(data.script));
      this.slider.max = this.last = script.captions.length - 1;
      this.chapters.replaceChildren(...script.chapters.map(([frame, name]) => new Option(name, frame)));
      this.speeds.replaceChildren(...script.speeds.map((speed) => new Option(`${speed} per second`, speed)));
      this.chapters.hidden = !script.chapters.length;
      this.speeds.hidden = !script.speeds.length;
      this.speeds.value = this.speed = script.speed;
      this.setPlaying(null);
      this.frame = 0;
    }
    this.goTo(this.frame);
  }

  screen(name) {
    if (!this.screens.has(name)) {
      const cell = element(this.root, "div", { className: "stdn-cell" });
      cell.style.gridArea = name;
      this.screens.set(name, new Screen(cell));
    }
    return this.screens.get(name);
  }

  goTo(wanted) {
    const { captions, chapters, tracks, only_in } = this.script;
    const frame = (this.frame = this.slider.value = Math.min(Math.max(wanted, 0), this.last));
    this.caption.textContent = this.slider.ariaValueText = captions[frame];
    this.chapters.selectedIndex = lastUpTo(chapters.map(([first]) => first), frame);
    const absent = Object.keys(only_in).filter((name) => frame < only_in[name][0] || frame >= only_in[name][1]);
    const yielded = (areas, name) => areas.replace(new RegExp(`(\\w+) ${name}`), "$1 $1");
    this.root.style.gridTemplateAreas = absent.reduce(yielded, this.data.grid.gridTemplateAreas);
    for (const [name, screen] of this.screens) screen.frame.parentElement.hidden = absent.includes(name);
    const show = (data, index) => absent.includes(data.name) || this.screen(data.name).showFrame(data, tracks[index], frame);
    return Promise.all(this.data.charts.map(show));
  }

  jump(frame) {
    this.setPlaying(null);
    this.goTo(frame);
  }

  setPlaying(run) {
    this.playing = run;
    this.toggle.textContent = this.toggle.ariaLabel = this.toggle.title = run ? "Pause" : "Play";
  }

  // Keeps to the clock: if drawing is slower than the chosen speed, frames are skipped.
  async play() {
    const run = Symbol();
    this.setPlaying(run);
    if (this.frame === this.last) await this.goTo(0);
    let [position, before] = [this.frame, performance.now()];
    while (this.frame < this.last && this.root.isConnected) {
      const now = await new Promise(requestAnimationFrame);
      if (this.playing !== run) return;
      position += (Math.min(Math.max(now - before, 0), 500) / 1000) * this.speed;
      before = now;
      if (Math.floor(position) > this.frame) await this.goTo(Math.floor(position));
    }
    if (this.playing === run) this.setPlaying(null);
  }
}
