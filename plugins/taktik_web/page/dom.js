// Users' text reaches the page only through `make` and `textContent`, never as markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name} name
 * @param {Fields} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Name]}
 */
export function make(name, properties = {}, ...children) {
  const element = document.createElement(name);
  Object.assign(element, properties);
  return fill(element, ...children);
}

/**
 * @template {HTMLElement} Parent
 * @param {Parent} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return parent;
}

/** Draws it anew, and gives the keyboard's focus back to the control of the same name.
 * @param {HTMLElement} parent @param {Child[]} children */
export function refill(parent, ...children) {
  const nameOf = (/** @type {Element} */ one) => one.ariaLabel ?? one.textContent;
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  fill(parent, ...children);
  if (!focused || focused === document.activeElement) return;
  const twin = [...parent.querySelectorAll(focused.tagName)].find((one) => nameOf(one) === nameOf(focused));
  if (twin instanceof HTMLElement) return twin.focus({ preventScroll: true });
  parent.tabIndex = -1;
  parent.focus({ preventScroll: true });
}

/** @param {string} text @param {() => unknown} action @param {Fields} properties */
export function button(text, action, properties = {}) {
  return make("button", { type: "button", onclick: () => attempt(action), ...properties }, text);
}

/** @param {string} text @param {HTMLElement} control @param {string} [hint] */
export function labelled(text, control, hint) {
  control.ariaLabel ??= text;
  return make("label", {}, make("span", {}, text), control, hint && make("small", {}, hint));
}

/** @param {Iterable<string | [string, string]>} choices each a text, or a value and its text @param {string} [chosen] */
export function menu(choices, chosen) {
  const select = make("select");
  for (const choice of choices) {
    const [value, text] = typeof choice === "string" ? [choice, choice] : choice;
    select.add(new Option(text, value, false, value === chosen));
  }
  return select;
}

/** @param {string[]} headers @param {Child[][]} rows */
export function table(headers, rows) {
  const body = make("tbody");
  for (const row of rows) body.append(make("tr", {}, ...row.map((cell) => make("td", {}, cell))));
  const head = make("tr", {}, ...headers.map((header) => make("th", { scope: "col" }, header)));
  return make("table", {}, headers.length > 0 && make("thead", {}, head), body);
}

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {unknown} error */
export const messageOf = (error) => sentence(error instanceof Error ? error.message : String(error));

/** It stays until it is closed, or the next thing is done. @param {string} text @param {HTMLElement[]} offers */
export function fail(text, ...offers) {
  const box = /** @type {HTMLElement} */ (document.getElementById("failure"));
  fill(box, ...(text ? [make("p", {}, text), ...offers, button("Close", () => {})] : [])).hidden = !text;
}

let unfinished = 0;

/** The page counts as busy meanwhile. @template Value @param {() => Value | Promise<Value>} action */
export async function working(action) {
  document.body.classList.toggle("is-busy", ++unfinished > 0);
  try {
    return await action();
  } finally {
    document.body.classList.toggle("is-busy", --unfinished > 0);
  }
}

/** @param {() => unknown} action */
export async function attempt(action) {
  fail("");
  await shown(action);
}

/** For what the page does by itself: it leaves an earlier message where it is. @param {() => unknown} action */
export async function shown(action) {
  try {
    await action();
  } catch (error) {
    fail(messageOf(error));
  }
}
