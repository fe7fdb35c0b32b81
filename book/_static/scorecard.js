// Puts filters above the scorecard's list of figures. Without this script the list is shown whole.
document.addEventListener("DOMContentLoaded", () => {
  const list = document.querySelector(".figure-list");
  if (!list) return;
  const headings = [...list.querySelectorAll("tbody th")];
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const controls = make("div", { className: "view-controls" });
  const status = make("p", { role: "status" });

  const filters = ["paper", "verdict", "cause"].map((facet) => {
    const select = make("select", { name: facet });
    const values = new Set(headings.map((heading) => heading.dataset[facet]).filter(Boolean));
    select.append(new Option("All", ""), ...[...values].map((value) => new Option(value)));
    controls.appendChild(make("label")).append(facet[0].toUpperCase() + facet.slice(1), select);
    return select;
  });
  const repeats = make("input", { type: "checkbox", name: "repeats" });
  controls.appendChild(make("label")).append(repeats, " Show figures that a paper prints again");

  function filter() {
    const counted = new Set(headings.filter((heading) => repeats.checked || !heading.dataset.repeat));
    let shown = 0;
    for (const heading of headings) {
      const fits = counted.has(heading)
        && filters.every(({ name, value }) => !value || heading.dataset[name] === value);
      heading.parentElement.hidden = !fits;
      shown += fits;
    }
    status.textContent = `Showing ${shown} of ${counted.size} figures.`;
    list.scrollTop = 0;
  }

  list.before(controls, status);
  keepInHistory([...filters, repeats], filter);
});
