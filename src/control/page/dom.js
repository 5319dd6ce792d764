/**
 * @file Finding and updating elements. Frames come 25 times a second, so a setter touches the
 * document only when the value differs. Text only ever goes in as text.
 */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new TypeError(`the page has no ${type.name} ${selector}`);
  return found;
}

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 */
export function element(selector, within) {
  return find(selector, HTMLElement, within);
}

/**
 * @param {string} selector
 * @param {() => void} onClick
 * @param {ParentNode} [within]
 */
export function button(selector, onClick, within) {
  const found = find(selector, HTMLButtonElement, within);
  found.addEventListener("click", onClick);
  return found;
}

/** @param {string} selector of a template with one element in it */
export function instantiate(selector) {
  return element("*", document.importNode(find(selector, HTMLTemplateElement).content, true));
}

/**
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {Element} target
 * @param {string} name
 * @param {string | number | boolean} value
 */
export function setAttribute(target, name, value) {
  if (target.getAttribute(name) !== `${value}`) target.setAttribute(name, `${value}`);
}

/**
 * @param {ElementCSSInlineStyle} target
 * @param {string} property
 * @param {string} value
 */
export function setStyle(target, property, value) {
  if (target.style.getPropertyValue(property) !== value) target.style.setProperty(property, value);
}

/**
 * Grows or shrinks a list of things that each own an element. Those that stay keep their focus.
 * @template {{ root: HTMLElement }} T
 * @param {T[]} items
 * @param {number} count
 * @param {HTMLElement} parent
 * @param {(index: number) => T} create
 */
export function resizeList(items, count, parent, create) {
  for (const item of items.splice(count)) item.root.remove();
  while (items.length < count) {
    const item = create(items.length);
    items.push(item);
    parent.append(item.root);
  }
}
