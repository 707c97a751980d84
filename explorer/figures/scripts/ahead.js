// Shows an answer that was sent ahead, from the moment that it is picked in Streamlit's menus until the page has
// caught up. See `ahead` in ui/components/live.py.

const ASK_AFTER_MS = 150;

class Ahead {
  /** @type {AheadData} */ data;
  /** @type {Answer} */ shown;
  /** @type {() => void} Asks for the answers, while that remains to be done. */ ask;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.observer = new MutationObserver(() => this.follow());
    // Streamlit would send the user's change together with our question, and then redraw only our part.
    for (const type of ["pointerdown", "click", "keydown"])
      document.addEventListener(type, () => this.askSoon(), true);
  }

  askSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.ask?.();
      this.ask = null;
    }, ASK_AFTER_MS);
  }

  offer(data, ask) {
    this.observer.disconnect();
    this.show(undefined);
    Object.assign(this, { data, ask: data.answers ? null : ask });
    this.askSoon();
    for (const menu of this.menus().filter(Boolean))
      this.observer.observe(menu, { attributeFilter: ["value", "aria-expanded"] });
  }

  menus() {
    const find = (key) => document.querySelector(`.st-key-${key} input`);
    return /** @type {HTMLInputElement[]} */ (this.data.menus.map(find));
  }

  follow() {
    const menus = this.menus();
    if (menus.some((menu) => !menu || menu.ariaExpanded === "true")) return; // What is typed is no pick yet.
    const fits = (texts) => texts.every((text, at) => text === menus[at].value);
    this.show(this.data.answers?.find((answer) => answer.texts.some(fits)));
  }

  /** @param {Answer} answer */
  show(answer) {
    if (answer === this.shown) return;
    this.shown = answer;
    document.body.toggleAttribute("data-ahead", Boolean(answer));
    /** @type {ChartFrame} */
    const frame = document.querySelector(`[data-chart="${this.data.chart}"]`);
    frame?.chart.standIn(answer?.figure);
    this.stage.standIn = answer && Stage.read(answer.layer).options[0];
    this.stage.paint();
  }
}
