// Joins the live scripts to Streamlit, which calls the default export whenever a component's data change.
// A scene and each of its layers come as components of their own, so that only what has changed is sent.

const stage = new Stage();
const layers = new Map(); // A layer's element → its digest and content.
let owner = null; // The element of the scene on stage.
let sender = null; // The element of the answers that were sent ahead.
const ahead = new Ahead(stage);
new Controls(stage);
new Handover(stage);

const find = (digest) => [...layers.values()].find((known) => known.digest === digest)?.layer;

const KINDS = {
  scene(parent, data, setStateValue) {
    if (owner !== parent) stage.clear();
    owner = parent;
    stage.offer(data, find, data.reports ? (choice) => setStateValue("settled", choice) : null);
  },
  layer(parent, data) {
    layers.set(parent, { digest: data.digest, layer: Stage.read(data.json) });
    stage.adopt();
  },
  ahead(parent, data) {
    sender = parent;
    ahead.offer(data);
  },
  board(parent, data) {
    parent.board ??= new Board(
      parent.appendChild(Object.assign(document.createElement("div"), { className: "stdn-board" })),
    );
    parent.board.show(data.html, data.figures);
    stage.paint();
  },
};

export default function ({ parentElement: parent, data, setStateValue }) {
  if (!(data.sent <= parent.sent)) {
    parent.sent = data.sent;
    KINDS[data.kind](parent, data, setStateValue);
  }
  return () => {
    if (parent.isConnected) return;
    layers.delete(parent);
    if (sender === parent) ahead.offer({ ...data, address: null });
    if (owner !== parent) return;
    stage.clear();
    stage.adopt();
  };
}
