// The lesson's row of steps, with its keys and the browser's history. See steps.py.
//
// The address is the one record of where the reader is. Every move changes it at once, and then tells the
// server. So quick moves all count, and an answer that is already outdated moves nothing back.

/** @typedef {{ step: string, part: number }} Place The title's `step` is "". Parts count from 1. */

const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const lesson = {
  /** @type {HTMLElement} */ bar: null,
  /** @type {Place[]} */ places: [],
  /** @type {(name: string, value: object) => void} */ send: null,
  path: "",
  sent: 0, // when the server sent its latest data
  turn: 0, // when the reader last moved
  tabbed: false,
  returned: false, // from another page, by the browser's history
};

/** @returns {Place} */
function placeInAddress() {
  const query = new URLSearchParams(location.search);
  return { step: query.get("step") ?? "", part: Number(query.get("part") ?? 1) };
}

/** @param {Place} place */
function addressOf({ step, part }) {
  const query = new URLSearchParams(location.search);
  for (const name of ["step", "part"]) query.delete(name);
  if (step) query.set("step", step);
  if (part > 1) query.set("part", String(part));
  return location.pathname + (query.size ? `?${query}` : "");
}

const isHere = (place) => addressOf(place) === addressOf(placeInAddress());

function neighbour(direction) {
  return lesson.places[lesson.places.findIndex(isHere) + direction];
}

function reflect() {
  const { step } = placeInAddress();
  for (const button of lesson.bar.querySelectorAll("button")) {
    if (button.dataset.turn) button.disabled = !neighbour(Number(button.dataset.turn));
    else button.ariaCurrent = button.dataset.go === step ? "step" : null;
  }
}

function report() {
  lesson.turn = Math.max(Date.now(), lesson.turn + 1);
  lesson.bar.ariaBusy = "true";
  lesson.send("moved", { ...placeInAddress(), turn: lesson.turn });
  reflect();
}

/** @param {Place} [place] */
function go(place) {
  if (!place || isHere(place)) return;
  history.pushState(history.state, "", addressOf(place));
  report();
}

function onClick({ target }) {
  const { turn, go: step } = target.closest("button")?.dataset ?? {};
  if (turn) go(neighbour(Number(turn)));
  else if (step !== undefined) go({ step, part: 1 });
}

// Whether a key has another job: in a menu, on a slider, on what the Tab key has reached, or to scroll.
function isTaken({ key, target }) {
  if (target.closest("[role=dialog], [role=menu]")) return true;
  if (key.startsWith("Page")) return false;
  if (target.matches("input, select") && key !== " ") return true;
  if (lesson.tabbed && target.matches(key === " " ? "button" : "[role=radio]")) return true;
  const { scrollTop, scrollHeight, clientHeight } = document.querySelector("[data-testid=stMain]");
  return { ArrowUp: scrollTop > 1, ArrowDown: scrollTop + clientHeight < scrollHeight - 1 }[key] ?? false;
}

function onKey(event) {
  lesson.tabbed ||= event.key === "Tab";
  if (!lesson.bar?.isConnected || !TURNS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  if (isTaken(event)) return;
  event.preventDefault();
  event.stopPropagation();
  go(neighbour(event.key === " " && event.shiftKey ? -1 : TURNS[event.key]));
}

function onHistory(event) {
  const inLesson = location.pathname === lesson.path;
  lesson.returned = inLesson && !lesson.bar.isConnected;
  if (!inLesson || lesson.returned) return;
  // Streamlit would take this for a change of page, and run the page once more without the move.
  event.stopImmediatePropagation();
  report();
}

function onPointer() {
  lesson.tabbed = false;
}

addEventListener("keydown", onKey, true);
addEventListener("popstate", onHistory, true);
addEventListener("pointerdown", onPointer, true);

export default function ({ parentElement, data, setStateValue }) {
  // Calls that wait for this script to load are made in any order.
  if (data.sent < lesson.sent) return;
  const arrived = lesson.bar?.parentElement !== parentElement;
  if (arrived) {
    const properties = {
      className: "lesson-bar",
      ariaLabel: "Lesson",
      innerHTML: data.html,
      onclick: onClick,
    };
    lesson.bar = parentElement.appendChild(Object.assign(document.createElement("nav"), properties));
  }
  Object.assign(lesson, {
    path: location.pathname,
    send: setStateValue,
    places: data.places,
    sent: data.sent,
  });
  if (lesson.returned) report();
  else if (arrived || data.turn >= lesson.turn) {
    // The server has heard of every move, so its place is one that the reader has asked it for.
    if (!isHere(data.place))
      history[arrived ? "replaceState" : "pushState"](history.state, "", addressOf(data.place));
    lesson.turn = data.turn;
    lesson.bar.ariaBusy = "false";
  }
  lesson.returned = false;
  reflect();
}
