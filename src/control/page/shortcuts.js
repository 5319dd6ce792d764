/** @file Keys that work anywhere on the page, and the dialog that lists them. */
/** @import { Link } from "./link.js" */
import { button, element, find } from "./dom.js";
import { hasModifier } from "./input.js";

/**
 * The button that a key stands for, so that a disabled one stays without effect.
 * @param {KeyboardEvent} event
 * @param {Element} target
 */
function buttonFor(event, target) {
  const key = event.key.toLowerCase();
  if (key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey) return "#undo";
  if (hasModifier(event) || event.repeat) return undefined;
  if (key === " ") return target.matches("button:not(.marker, #head)") ? undefined : "#pause";
  return new Map([
    ["n", "#next"],
    ["p", "#previous"],
    ["?", "#show-keys"],
  ]).get(key);
}

/** @param {Link} link */
export function installShortcuts(link) {
  const dialog = find("#keys", HTMLDialogElement);
  button("#show-keys", () => dialog.showModal());
  button("#hide-keys", () => dialog.close());
  addEventListener("keydown", (event) => {
    const { target } = event;
    if (
      dialog.open ||
      !(target instanceof Element) ||
      target.matches("[type=text], select, option")
    )
      return;
    // Only ever on: whoever reaches for it in a hurry presses it more than once.
    if (event.key === "Escape") link.setPlayer({ panic: true });
    const selector = buttonFor(event, target);
    if (!selector) return;
    event.preventDefault();
    element(selector).click();
  });
}
