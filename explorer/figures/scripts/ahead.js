// Shows an answer that was sent ahead, from the moment that it is picked in Streamlit's menus until the page has
// caught up. See `ahead` in ui/components/live.py.

const FETCH_AFTER_MS = 100; // The page is drawn first.
const CHANGES_NOTHING = ".stdn-tools, [data-testid=stPopoverButton], [class*=st-key-download-]";

class Ahead {
  /** @type {AheadData} */ data;
  /** @type {Answer[]} */ answers;
  /** @type {Answer} */ shown;
  /** @type {boolean} Whether another control was used since the server ran. The answers may not fit then. */ outdated;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.observer = new MutationObserver(() => this.follow());
    for (const type of ["click", "input", "keydown"])
      document.addEventListener(type, (event) => this.notice(event), { capture: true });
  }

  notice({ target }) {
    const control = target.closest("input, button, label");
    const isMenu = (key) => control.closest(`.st-key-${key}`);
    if (control && !control.closest(CHANGES_NOTHING) && this.data && !this.data.menus.some(isMenu))
      this.outdated = true;
  }

  async offer(data) {
    this.outdated = false;
    if (data.address === this.data?.address) return;
    this.observer.disconnect();
    this.show(undefined);
    Object.assign(this, { data, answers: null });
    document.body.toggleAttribute("data-fetching", Boolean(data.address));
    await new Promise((resolve) => setTimeout(resolve, FETCH_AFTER_MS));
    if (!data.address || data !== this.data) return;
    const answers = await fetch(data.address)
      .then((response) => response.json())
      .catch(() => null);
    if (data !== this.data) return;
    this.answers = answers;
    document.body.removeAttribute("data-fetching");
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
    const answer = this.answers?.find((own) => own.texts.some(fits));
    const mayFit = answer === this.shown || !(this.outdated || this.stage.hasNewChoice());
    this.show(mayFit ? answer : undefined);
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
