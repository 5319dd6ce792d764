/** @file Groups changes into the steps that Undo takes back. */

/** Key presses and wheel notches on one control that come closer than this are one step. */
const PAUSE_MS = 600;

/** A gesture lasts from the first finger down until the last one lifts. */
export class Gestures {
  #number = 0;
  /** @type {Set<number>} */
  #pointers = new Set();
  #lastControl = "";
  #lastMs = -Infinity;

  constructor() {
    /** @param {PointerEvent} event */
    const press = (event) => {
      if (event.isPrimary) {
        this.#pointers.clear();
        this.#number++;
      }
      this.#pointers.add(event.pointerId);
    };
    /** @param {PointerEvent} event */
    const lift = (event) => this.#pointers.delete(event.pointerId);
    addEventListener("pointerdown", press, { capture: true });
    addEventListener("pointerup", lift, { capture: true });
    addEventListener("pointercancel", lift, { capture: true });
  }

  /** @param {string} control names what is being changed */
  numberFor(control) {
    const nowMs = performance.now();
    const continues = control === this.#lastControl && nowMs - this.#lastMs < PAUSE_MS;
    if (this.#pointers.size === 0 && !continues) this.#number++;
    this.#lastControl = control;
    this.#lastMs = nowMs;
    return this.#number;
  }
}
