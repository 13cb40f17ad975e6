import { button, fail, make, messageOf, working } from "./dom.js";

/**
 * A form over the page. If its action fails, it stays open with the reason and all that was typed.
 * @param {string} title
 * @param {import("./dom.js").Child[]} content
 * @param {Record<string, () => unknown>} actions by their buttons' texts; the first is that of Enter
 */
export function openDialog(title, content, actions = {}) {
  const fault = make("p", { className: "fault", role: "alert", hidden: true });
  const buttons = Object.keys(actions).map((text, at) => make("button", { className: at ? "" : "primary" }, text));
  const leave = button(buttons.length ? "Cancel" : "Close", () => dialog.close());
  const footer = make("footer", {}, ...buttons, leave);
  const form = make("form", {}, make("h2", {}, title), ...content, fault, footer);
  const dialog = make("dialog", { ariaLabel: title }, form);
  let isSending = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (isSending) return;
    isSending = true;
    try {
      await working(() => actions[event.submitter?.textContent ?? ""]?.());
      dialog.close();
    } catch (error) {
      Object.assign(fault, { textContent: messageOf(error), hidden: false });
    }
    isSending = false;
  };
  dialog.onclose = () => dialog.remove();
  fail("");
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
