// Moves through the lesson by keys and by the browser's history. See steps.py.
// A place is [step, part], both counted from 1.

const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const lesson = { turn: 0 };

function placeInAddress() {
  const query = new URLSearchParams(location.search);
  return ["step", "part"].map((name) => Number(query.get(name) ?? 1));
}

function addressOf([step, part]) {
  const query = new URLSearchParams(location.search);
  for (const [name, number] of Object.entries({ step, part })) number > 1 ? query.set(name, number) : query.delete(name);
  return location.pathname + (query.size ? `?${query}` : "");
}

// The address changes at once, so that keys pressed in quick succession all count.
function report() {
  lesson.turn = Math.max(Date.now(), lesson.turn + 1);
  lesson.send("moved", { place: placeInAddress(), turn: lesson.turn });
}

// Whether a key has another job: in a menu, on a slider, on what the Tab key has reached, or to scroll.
function isTaken({ key, target }) {
  if (target.closest("[role=dialog], [role=menu]")) return true;
  if (key.startsWith("Page")) return false;
  if (target.matches("input") && key !== " ") return true;
  if (lesson.tabbed && target.matches(key === " " ? "button" : "[role=radio]")) return true;
  const { scrollTop, scrollHeight, clientHeight } = document.querySelector("[data-testid=stMain]");
  return { ArrowUp: scrollTop > 1, ArrowDown: scrollTop + clientHeight < scrollHeight - 1 }[key] ?? false;
}

function onKey(event) {
  lesson.tabbed ||= event.key === "Tab";
  if (!lesson.element?.isConnected || !TURNS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  if (isTaken(event)) return;
  event.preventDefault();
  event.stopPropagation();
  const here = lesson.places.findIndex((place) => String(place) === String(placeInAddress()));
  const next = lesson.places[here + (event.key === " " && event.shiftKey ? -1 : TURNS[event.key])];
  if (!next) return;
  history.pushState(history.state, "", addressOf(next));
  report();
}

addEventListener("keydown", onKey, true);
addEventListener("pointerdown", () => (lesson.tabbed = false), true);
addEventListener("popstate", () => {
  lesson.returned = location.pathname === lesson.path && !lesson.element.isConnected;
  if (location.pathname === lesson.path && !lesson.returned) report();
});

export default function ({ parentElement, data, setStateValue }) {
  // Calls that wait for this script to load are made in any order.
  if (data.sent < lesson.sent) return;
  const arrived = lesson.element !== parentElement;
  Object.assign(lesson, { element: parentElement, path: location.pathname, send: setStateValue, places: data.places, sent: data.sent });
  if (arrived) lesson.turn = 0;
  if (lesson.returned) report();
  else if (data.turn >= lesson.turn && String(data.place) !== String(placeInAddress()))
    history[arrived ? "replaceState" : "pushState"](history.state, "", addressOf(data.place));
  lesson.returned = false;
}
