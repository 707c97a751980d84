// The browser draws a choice before the server knows of it, but the server makes pins and files. So a click on
// one of their buttons waits until the server has caught up, and then takes what was drawn at the click.

const HANDS_OVER = ".st-key-pin, [class*=st-key-download-]";

class Handover {
  /** @type {string} Finds the button that waits. Streamlit may replace its element meanwhile. */ waiting;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    document.addEventListener("click", (event) => this.hold(event), { capture: true });
  }

  hold(event) {
    const widget = event.target.closest(HANDS_OVER);
    if (!widget || !this.stage.isAhead()) return;
    event.stopPropagation();
    if (!this.waiting) this.release();
    this.waiting = `.${[...widget.classList].find((name) => name.startsWith("st-key-"))} button`;
    this.stage.frozen = true;
    this.stage.settle(0);
  }

  async release() {
    do await nextFrame();
    while (this.stage.isAhead());
    await nextFrame(); // Streamlit shows the new buttons.
    const button = this.stage.scene && document.querySelector(this.waiting);
    this.waiting = null;
    this.stage.frozen = false;
    button?.click();
  }
}
