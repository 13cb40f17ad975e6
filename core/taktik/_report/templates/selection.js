// Selecting a group of bars, such as an order, shows its details and dims all other bars.
function enableSelection(source, panel) {
  const details = new Map(JSON.parse(source.textContent).map(([name, ...own]) => [name, own]));
  const make = (name, properties, ...children) => {
    const element = Object.assign(document.createElement(name), properties);
    element.append(...children);
    return element;
  };
  const row = (tag) => (cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const table = ([header, ...rows]) => make("table", {}, row("th")(header), ...rows.map(row("td")));

  const names = [...details.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
  const choice = make("select", { onchange: () => select(choice.value) }, new Option("", ""));
  for (const name of names) choice.add(new Option(name, name));
  const label = make("label", {}, `Click a bar to see its ${source.dataset.noun}, or choose one: `, choice);
  document.querySelector("header").after(make("p", { className: "chooser" }, label));

  function select(name) {
    const [sentences, tables] = details.get(name) ?? [];
    choice.value = sentences ? name : "";
    panel.hidden = !sentences;
    document.body.classList.toggle("has-selection", !panel.hidden);
    for (const bar of document.querySelectorAll(".bar")) bar.classList.toggle("selected", bar.dataset.group === name);
    if (!sentences) return;
    const close = make("button", { onclick: () => select(null) }, "Close");
    const texts = sentences.map((sentence, index) => make(index ? "p" : "h2", {}, sentence));
    panel.replaceChildren(close, ...texts, make("div", { className: "tables" }, ...tables.map(table)));
  }

  let pressedAt = 0;
  document.addEventListener("pointerdown", (event) => { pressedAt = event.clientX; });
  document.addEventListener("click", ({ target, clientX }) => {
    const name = target.matches("td.group") ? target.textContent : target.dataset.group;
    const wasDragged = Math.abs(clientX - pressedAt) > 4;
    if (details.has(name) && !wasDragged) select(name);
  });
  document.addEventListener("keydown", (event) => { if (event.key === "Escape") select(null); });
}

enableSelection(document.getElementById("details"), document.getElementById("selection"));
