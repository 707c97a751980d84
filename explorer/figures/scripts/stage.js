// Keeps which option each layer of a scene shows, and puts those on the page. See live/scene.py.

const SETTLE_MS = 250;
const FADED = 0.35;

class Stage {
  /** @type {Scene} */ scene;
  /** @type {Scene} The scene that waits to replace it. */ next;
  /** @type {Record<string, Layer>} */ layers;
  /** @type {Picks} What was chosen. */ shown;
  /** @type {Picks} What shows in its place while the pointer stays. */ pointed;
  /** @type {LayerOption} What shows in the place of the whole scene. See ahead.js. */ standIn;
  /** @type {(digest: string) => Layer} */ find;
  /** @type {(choice: object) => void} */ report;
  /** @type {boolean} Whether the hand is at work. */ held;
  /** @type {boolean} Whether the choice must stay as it is. See handover.js. */ frozen;
  /** @type {() => void} */ onPaint;

  constructor() {
    this.clear();
    document.addEventListener("stdn-drawn", ({ target }) => {
      /** @type {ChartFrame} */ (target).chart.overlay?.fit();
      this.paint();
    });
  }

  clear() {
    clearTimeout(this.timer);
    Object.assign(this, {
      layers: {},
      shown: {},
      scene: null,
      next: null,
      pointed: null,
      timer: null,
      turn: 0,
    });
    this.paint();
  }

  // A layer as Python sends it. A mark names each of its lines by a number, so that routes can share arcs.
  static read(json) {
    /** @type {Layer} */
    const layer = JSON.parse(json);
    for (const { marks = {} } of [...layer.options, layer.empty])
      for (const mark of Object.values(marks).flat())
        mark.lines &&= mark.lines.map((line) => layer.lines[line]);
    return layer;
  }

  // `find` gives a layer by its digest, once it has come. `report` hears of each settled choice.
  offer(scene, find, report) {
    Object.assign(this, { next: scene, find, report });
    this.adopt();
  }

  // A scene waits while the hand is at work, and is passed over if it was made before the last choice.
  adopt() {
    const scene = this.next;
    /** @type {[string, Layer][]} */
    const layers = Object.entries(scene?.layers ?? {}).map(([name, digest]) => [name, this.find(digest)]);
    if (scene && !this.held && !this.timer && scene.turn >= this.turn && layers.every(([, layer]) => layer)) {
      const same = (name) => this.scene?.layers[name] === scene.layers[name];
      if (!Object.keys(this.pointed ?? {}).every(same)) this.pointed = null;
      this.shown = Object.fromEntries(Object.entries(this.shown).filter(([name]) => same(name)));
      Object.assign(this, { scene, next: null, layers: Object.fromEntries(layers) });
      this.reset();
    }
    document.body.dataset.stage = this.next || this.timer ? "busy" : "ready";
  }

  // Whether what is drawn is newer than the server's last scene.
  isAhead() {
    return this.isOfAnotherQuestion() || this.hasNewChoice();
  }

  // Whether a chart has gone on to another question: by an answer that stands in, or since it came first.
  isOfAnotherQuestion() {
    const differs = ({ pointing }) => {
      /** @type {ChartFrame} */
      const frame = pointing?.question && document.querySelector(`[data-chart="${pointing.chart}"]`);
      return frame?.chart?.view && frame.chart.view !== pointing.question;
    };
    return Boolean(this.standIn) || Object.values(this.layers).some(differs);
  }

  hasNewChoice() {
    return Boolean(this.report && this.scene && (this.timer || this.scene.turn < this.turn));
  }

  takesInput() {
    return Boolean(this.scene) && !this.frozen && !this.isOfAnotherQuestion();
  }

  reset() {
    for (const [name, index] of this.scene.shown) this.apply(this.shown, name, index);
    this.paint();
  }

  option(name, shown = this.shown) {
    return this.layers[name].options[shown[name]] ?? this.layers[name].empty;
  }

  apply(shown, name, index) {
    if (!this.layers[name]) return;
    shown[name] = index;
    for (const pick of Object.entries(this.option(name, shown).picks ?? {})) this.apply(shown, ...pick);
  }

  isOn(name, shown = this.shown) {
    return Object.entries(this.layers[name]?.only_with ?? {}).every(
      ([other, index]) => (shown[other] ?? null) === index,
    );
  }

  // `picks` maps layers to options. They show for as long as the pointer stays; null ends that.
  point(picks) {
    if (JSON.stringify(picks) === JSON.stringify(this.pointed)) return;
    this.pointed = picks;
    this.paint();
  }

  choose(picks) {
    for (const [name, index] of Object.entries(picks)) {
      for (const other of this.layers[name].clears) this.shown[other] = null;
      this.apply(this.shown, name, index);
      if (this.option(name).value !== undefined) this.moved = name;
    }
    this.pointed = null;
    this.paint();
  }

  // Tells the server of the choice, unless another follows within the delay.
  settle(delay = SETTLE_MS) {
    clearTimeout(this.timer);
    const send = () => {
      if (this.moved && this.report) {
        const values = Object.keys(this.layers).map((name) => [name, this.option(name).value ?? null]);
        this.turn = Math.max(Date.now(), this.turn + 1);
        this.report({ layer: this.moved, values: Object.fromEntries(values), turn: this.turn });
      }
      this.timer = this.moved = null;
      this.adopt();
    };
    this.timer = setTimeout(send, delay);
    this.adopt();
  }

  // The next of a layer's steps; or without any, the next option that shows something else, or the last.
  step(name, direction) {
    const { options, steps } = this.layers[name];
    const start = this.shown[name] ?? (direction > 0 ? -1 : options.length);
    if (steps.length) {
      const next = direction > 0 ? steps.find((at) => at > start) : steps.findLast((at) => at < start);
      if (next !== undefined) this.choose({ [name]: next });
      return;
    }
    const picks = (index) => JSON.stringify(options[index]?.picks ?? index);
    let index = start + direction;
    while (options[index + direction] && picks(index) === picks(start)) index += direction;
    if (options[index]) this.choose({ [name]: index });
  }

  paint() {
    const shown = { ...this.shown };
    for (const pick of Object.entries(this.pointed ?? {})) this.apply(shown, ...pick);
    const [marks, texts, views] = [{ ...this.standIn?.marks }, { ...this.standIn?.texts }, {}];
    const add = (chart, own) => {
      marks[chart] ??= [];
      marks[chart].push(...own);
    };
    for (const [name, layer] of Object.entries(this.isOfAnotherQuestion() ? {} : this.layers)) {
      // While another point is pointed at, the chosen one keeps a faint mark.
      const chosen =
        layer.pointing && shown[name] !== this.shown[name] && this.option(name).marks?.[layer.pointing.chart];
      if (chosen)
        add(
          layer.pointing.chart,
          chosen.map((mark) => ({ ...mark, opacity: FADED, hovertext: null })),
        );
      const option = this.isOn(name, shown) ? this.option(name, shown) : layer.empty;
      const trail =
        option === layer.empty
          ? []
          : layer.options.slice(Math.max(shown[name] - layer.trail, 0), shown[name]);
      for (const { marks = {} } of [...trail, option]) for (const own of Object.entries(marks)) add(...own);
      Object.assign(texts, option.texts);
      Object.assign(views, option.views);
    }
    for (const frame of document.querySelectorAll(".stdn-chart")) {
      const own = marks[frame.dataset.chart];
      const used = Object.values(this.layers).some(
        (layer) => (layer.pointing ?? layer.dragging)?.chart === frame.dataset.chart,
      );
      if (used && frame.tabIndex) frame.tabIndex = 0;
      if ((own || used) && frame.chart.plot._fullLayout?.xaxis?.l2p)
        frame.chart.overlay ??= new Overlay(frame.chart);
      frame.chart.overlay?.show(own ?? []);
      frame.chart.aim(views[frame.dataset.chart]);
    }
    for (const slot of document.querySelectorAll("[data-text]")) {
      const words = texts[slot.dataset.text] ?? "";
      if (slot.textContent !== words) slot.textContent = words;
    }
    this.onPaint?.();
  }
}
