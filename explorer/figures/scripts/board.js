// A piece of HTML with places for charts, and for a scene's texts and controls.

class Board {
  constructor(root) {
    this.root = root;
    this.charts = new Map();
    root.addEventListener("click", ({ target }) => {
      const header = target.closest(".stdn-rows th:has(button)");
      if (header) this.sort(header);
    });
  }

  // `figures` holds the data of each chart. A chart outlives a change of the HTML, and so keeps its zoom.
  show(html, figures) {
    if (html !== this.html) this.root.innerHTML = this.html = html;
    for (const data of figures) {
      const place = this.root.querySelector(`[data-figure="${data.name}"]`);
      if (!this.charts.has(data.name)) this.charts.set(data.name, new Chart(place));
      const chart = this.charts.get(data.name);
      if (chart.frame.parentElement !== place) place.append(chart.frame);
      chart.show(data);
    }
  }

  // Sorts a table by a column of numbers; a second click turns the order round.
  sort(header) {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    for (const other of header.parentElement.children) other.ariaSort = null;
    header.ariaSort = sign > 0 ? "ascending" : "descending";
    const body = header.closest("table").tBodies[0];
    const value = (row) => Number(row.cells[header.cellIndex].dataset.value);
    body.append(...[...body.rows].sort((a, b) => sign * (value(a) - value(b))));
  }
}
