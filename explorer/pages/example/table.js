// Table 1 as a form, which tells the server of every cell that differs from the paper's. See own_table.py.

export default function ({ parentElement, data, setStateValue }) {
  // The fields are the reader's from then on, so a late answer overwrites nothing.
  if (parentElement.querySelector("form")) return;
  const form = Object.assign(document.createElement("form"), {
    className: "lesson-form",
    innerHTML: data.html,
  });
  const fields = [...form.getElementsByTagName("input")];
  /** @type {Record<string, number>} */
  const cells = { ...data.changed };

  function show() {
    for (const field of fields) field.classList.toggle("lit", field.name in cells);
    form.querySelectorAll("button")[0].disabled = !Object.keys(cells).length;
  }

  // A field that holds no fitting number keeps its last one, and goes back to it when it is left.
  function take(field) {
    if (!field.validity.valid) return;
    cells[field.name] = field.valueAsNumber;
    if (field.valueAsNumber === Number(field.defaultValue)) delete cells[field.name];
  }

  function report() {
    show();
    setStateValue("changed", { cells: { ...cells } });
  }

  for (const field of fields) {
    const restore = () => {
      field.value = String(cells[field.name] ?? field.defaultValue);
    };
    restore();
    field.onfocus = () => field.select();
    field.onblur = restore;
    field.oninput = () => {
      take(field);
      report();
    };
  }
  form.onsubmit = (event) => event.preventDefault();
  form.onreset = () => {
    for (const name of Object.keys(cells)) delete cells[name];
    report();
  };
  show();
  parentElement.append(form);
}
