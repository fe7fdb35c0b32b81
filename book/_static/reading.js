// On a phone the contents are a drawer, which would go on covering the section that was chosen.
document.addEventListener("click", (event) => {
  const link = event.target.closest("dialog a[href^='#']");
  if (!link) return;
  const drawer = link.closest("dialog");
  // The theme then moves the focus to its button, which can undo the jump.
  drawer.addEventListener("close", () => {
    setTimeout(() => document.getElementById(link.hash.slice(1))?.scrollIntoView());
  }, { once: true });
  drawer.close();
});

// A view's controls keep their choices in the history, so Back shows what was left. The browser
// would otherwise put the choices back after the view had been drawn.
const keptChoices = history.state; // Sphinx clears it once the page has loaded.
function keepInHistory(controls, draw) {
  const field = (control) => (control.type === "checkbox" ? "checked" : "value");
  const remember = () => history.replaceState(
    Object.fromEntries(controls.map((control) => [control.name, control[field(control)]])), "",
  );
  for (const control of controls) {
    control.setAttribute("autocomplete", "off");
    const kept = keptChoices?.[control.name];
    if (kept !== undefined) control[field(control)] = kept;
    control.addEventListener("change", () => { remember(); draw(); });
  }
  for (const event of ["load", "hashchange"]) addEventListener(event, remember);
  draw();
}
