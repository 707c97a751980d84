// What the hand does to a stage: pointing, clicking, dragging, sliders, rows, keys and the play button.

const POINT_REACH = 18; // pixels
const LINE_REACH = 12;
const SNAP_REACH = 10;
const CLICK_SLACK = 4;
const PLAY_SECONDS = 12;
const PAGE_TURNS = { PageDown: 1, PageUp: -1 }; // as a presenter's remote sends them
const TAKES_ARROWS =
  "input, select, textarea, [role=radio], [role=slider], [role=tab], [role=option], [role=dialog], canvas";

// Sets only what differs: even an equal value would have the browser lay out the page again.
function update(target, values) {
  for (const [name, value] of Object.entries(values))
    if (String(target[name]) !== String(value)) target[name] = value;
}

class Controls {
  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    stage.onPaint = () => this.reflect();
    const on = (type, handle) =>
      document.addEventListener(type, (event) => stage.takesInput() && handle(event), {
        capture: true,
        passive: false,
      });
    on("pointermove", (event) => this.move(event));
    on("pointerdown", (event) => this.press(event));
    // A press must always end, or the next scene would wait for ever.
    const end = (event) => this.release(event.type === "pointerup" && stage.takesInput() ? event : null);
    for (const type of ["pointerup", "pointercancel"])
      document.addEventListener(type, end, { capture: true });
    on("pointerout", (event) => event.relatedTarget || this.leave());
    // Plotly must not zoom, nor the page scroll, while a line is dragged.
    for (const type of ["mousedown", "touchstart", "touchmove"])
      on(type, (event) => {
        if (!this.pressed?.line) return;
        event.stopPropagation();
        if (event.cancelable) event.preventDefault();
      });
    on("keydown", (event) => this.key(event));
    on("click", (event) => this.click(event));
    on("input", ({ target }) => {
      if (!target.matches("input[data-layer], select[data-layer]")) return;
      this.playing = null;
      stage.choose({ [target.dataset.layer]: Number(target.value) });
      if (!stage.held) stage.settle();
    });
  }

  layersOf(overlay, use) {
    return Object.entries(this.stage.layers).filter(
      ([, layer]) => layer[use]?.chart === overlay.chart.data.name,
    );
  }

  // The point nearest to the pointer, as {layer: option}. Where layers share a point, each gets it.
  pointAt(overlay, event) {
    const [x, y] = overlay.pointer(event);
    const axes = overlay.axes();
    const found = this.layersOf(overlay, "pointing").map(([name, { pointing }]) => {
      const minor = new Set(pointing.minor);
      let best = { name, gap: Infinity };
      pointing.places.forEach((place, index) => {
        if (Math.abs(axes[0]._offset + axes[0].l2p(place[0]) - x) > POINT_REACH) return;
        const pixels = overlay.place(...place, axes);
        const gap = Math.hypot(pixels[0] - x, pixels[1] - y) + (minor.has(index) ? POINT_REACH / 2 : 0);
        if (gap < best.gap && overlay.holds(pixels, axes)) best = { name, index, gap };
      });
      return best;
    });
    const least = Math.min(...found.map(({ gap }) => gap));
    if (least > POINT_REACH) return null;
    return Object.fromEntries(
      found.filter(({ gap }) => gap < least + 0.01).map(({ name, index }) => [name, index]),
    );
  }

  // How many pixels an option of a dragged layer lies from the pointer.
  gap(overlay, event, { axis, positions }) {
    const index = axis === "x" ? 0 : 1;
    const [own, at] = [overlay.axes()[index], overlay.pointer(event)[index]];
    return (option) => Math.abs(own._offset + own.l2p(positions[option]) - at);
  }

  // The layer whose line a press would take hold of: near the line, or anywhere in the plot under the main one.
  lineAt(overlay, event) {
    const inLowerPlot =
      overlay.chart.plot._fullLayout.yaxis2 &&
      overlay.holds(overlay.pointer(event), overlay.axes({ yaxis: "y2" }));
    const reach = event.pointerType === "touch" ? 2 * LINE_REACH : LINE_REACH;
    const near = ([name, { dragging }]) =>
      inLowerPlot || this.gap(overlay, event, dragging)(this.stage.shown[name] ?? -1) <= reach;
    return this.layersOf(overlay, "dragging").find(near)?.[0];
  }

  overlayAt({ target }) {
    return target.closest?.(".stdn-tools") ? null : target.closest?.(".stdn-chart")?.chart.overlay;
  }

  rowAt({ target }) {
    const row = target.closest?.("[data-option]");
    const name = row?.closest("[data-layer]").dataset.layer;
    return this.stage.layers[name]?.options[row.dataset.option]
      ? { [name]: Number(row.dataset.option) }
      : null;
  }

  move(event) {
    if (this.pressed) {
      this.pressed.dragged ||=
        Math.hypot(event.clientX - this.pressed.x, event.clientY - this.pressed.y) > CLICK_SLACK;
      if (this.pressed.line && this.pressed.dragged) this.drag(event);
      return;
    }
    if (event.pointerType === "touch" || event.buttons) return;
    const overlay = this.overlayAt(event);
    if (overlay !== this.hovered) this.leave();
    this.hovered = overlay;
    const picks = overlay ? this.pointAt(overlay, event) : this.rowAt(event);
    this.stage.point(picks);
    if (!overlay) return;
    overlay.showTip(event);
    const line = !picks && this.lineAt(overlay, event);
    const cursor = picks ? "point" : line ? this.stage.layers[line].dragging.axis : "";
    update(overlay.chart.frame.dataset, { cursor });
  }

  leave() {
    this.hovered?.showTip();
    this.stage.point(null);
  }

  press(event) {
    if (event.button) return;
    if (event.target.matches?.("input[data-layer]")) this.stage.held = true;
    const overlay = this.overlayAt(event);
    if (!overlay) return;
    const [picks, line] = [this.pointAt(overlay, event), this.lineAt(overlay, event)];
    this.pressed = { overlay, picks, line, x: event.clientX, y: event.clientY };
    this.stage.held = true;
    overlay.chart.frame.focus({ preventScroll: true, focusVisible: false });
    overlay.showTip();
    if (line && !picks) this.drag(event);
  }

  drag(event) {
    const { overlay, line } = this.pressed;
    const { dragging } = this.stage.layers[line];
    const gap = this.gap(overlay, event, dragging);
    const nearest = (options) => options.reduce((best, option) => (gap(option) < gap(best) ? option : best));
    const snaps = dragging.snaps.filter((option) => gap(option) <= SNAP_REACH);
    this.stage.choose({ [line]: nearest(snaps.length ? snaps : [...dragging.positions.keys()]) });
  }

  release(event) {
    if (event && this.pressed?.picks && !this.pressed.dragged) this.stage.choose(this.pressed.picks);
    if (this.stage.held) this.stage.settle(0);
    this.pressed = this.stage.held = null;
  }

  click(event) {
    const { stage } = this;
    const row = this.rowAt(event);
    if (row) {
      stage.choose(row);
      stage.settle(0);
    }
    const stepper = event.target.closest("[data-step]");
    if (stepper) this.step(stepper.dataset.layer, Number(stepper.dataset.step));
    if (event.target.closest("[data-reset]")) stage.reset();
    const name = event.target.closest("[data-play]")?.dataset.play;
    if (name && this.playing) {
      this.playing = null;
      this.reflect();
    } else if (name) this.play(name);
  }

  step(name, direction) {
    const index = (this.stage.shown[name] ?? 0) + direction;
    this.playing = null;
    if (this.stage.layers[name]?.options[index]) this.stage.choose({ [name]: index });
    this.stage.settle();
  }

  key(event) {
    const { stage } = this;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const taken = event.target.closest(TAKES_ARROWS);
    const direction = !taken && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const stepper = document.querySelector(`[data-step="${PAGE_TURNS[event.key] ?? direction}"]`);
    if (stepper && !event.target.closest("[role=combobox], [role=dialog]")) {
      event.preventDefault();
      return stepper.click();
    }
    if (taken) return;
    const list = event.target.closest(".stdn-rows");
    const row =
      list?.querySelector(".stdn-shown")?.[
        { ArrowUp: "previousElementSibling", ArrowDown: "nextElementSibling" }[event.key]
      ];
    const name = stage.scene.keys.find((name) => stage.shown[name] != null) ?? stage.scene.keys.at(-1);
    if (row) stage.choose(this.rowAt({ target: row }));
    else if (direction && name)
      stage.step(name, stage.layers[name].dragging?.axis === "y" ? -direction : direction);
    else return;
    event.preventDefault();
    this.hovered?.showTip();
    stage.settle();
  }

  // Keeps to the clock, and ends when the layer is replaced or no longer applies.
  async play(name) {
    const { stage } = this;
    const layer = stage.layers[name];
    const last = layer.options.length - 1;
    const speed = /** @type {HTMLSelectElement} */ (document.querySelector(`[data-speed="${name}"]`));
    const run = {
      position: stage.shown[name] < last ? (stage.shown[name] ?? 0) : 0,
      time: performance.now(),
    };
    this.playing = run;
    while (this.playing === run && stage.layers[name] === layer && stage.isOn(name)) {
      stage.choose({ [name]: Math.min(Math.floor(run.position), last) });
      if (run.position >= last) break;
      await new Promise(requestAnimationFrame);
      const perSecond = Number(speed?.value ?? Math.max(last / PLAY_SECONDS, 1.5));
      run.position += ((performance.now() - run.time) / 1000) * perSecond;
      run.time = performance.now();
    }
    if (this.playing === run) this.playing = null;
    this.reflect();
  }

  // Lets sliders, buttons and rows show the stage's state.
  reflect() {
    const { layers, shown } = this.stage;
    const isOn = (name) => Boolean(layers[name]) && this.stage.isOn(name);
    for (const slider of document.querySelectorAll("input[data-layer]")) {
      const name = slider.dataset.layer;
      const max = (layers[name]?.options.length ?? 1) - 1;
      const words = layers[name] && Object.values(this.stage.option(name).texts ?? {})[0];
      // A film waits at its start. A rule that is not in use rests in the middle, so that both ends can be chosen.
      const rest = slider.closest(".stdn-film-bar") ? 0 : Math.floor(max / 2);
      update(slider, {
        max,
        value: shown[name] ?? rest,
        disabled: !isOn(name),
        ariaValueText: words ?? null,
      });
      slider.classList.toggle("stdn-idle", shown[name] == null);
    }
    // A menu names some of a layer's options, and shows the last that has been reached.
    for (const menu of document.querySelectorAll("select[data-layer]")) {
      const firsts = Array.from(menu.children, (entry) => Number(entry.getAttribute("value")));
      update(menu, { selectedIndex: firsts.findLastIndex((first) => first <= shown[menu.dataset.layer]) });
    }
    for (const button of document.querySelectorAll("[data-play]"))
      update(button, { textContent: this.playing ? "Pause" : "Play", disabled: !isOn(button.dataset.play) });
    for (const list of document.querySelectorAll(".stdn-rows")) {
      const [old, row] = [
        list.querySelector(".stdn-shown"),
        list.querySelector(`[data-option="${shown[list.dataset.layer]}"]`),
      ];
      if (old === row) continue;
      old?.classList.remove("stdn-shown");
      row?.classList.add("stdn-shown");
      // Only the list scrolls. `scrollIntoView` would move the page too.
      const above = row?.offsetTop - list.scrollTop;
      if (above < list.querySelector("thead").offsetHeight || above + row?.offsetHeight > list.clientHeight)
        list.scrollTop = row.offsetTop - list.clientHeight / 2;
    }
  }
}
