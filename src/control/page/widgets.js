/** @file Controls that several panels use. */
import { meterShare } from "./appearance.js";
import { element, find, setAttribute, setStyle, setText } from "./dom.js";

/** A range input, with its value written beside it and spoken in the same words. */
export class Fader {
  #readout;
  #describe;

  /**
   * @param {HTMLInputElement} input followed by the element for its value
   * @param {object} behaviour
   * @param {(value: number) => string} behaviour.describe
   * @param {(value: number) => void} behaviour.onInput
   * @param {number} [behaviour.home] the value that a double click returns to
   */
  constructor(input, { describe, onInput, home }) {
    this.input = input;
    this.#readout = element(".value", input.parentElement ?? undefined);
    this.#describe = describe;
    input.addEventListener("input", () => onInput(input.valueAsNumber));
    if (home !== undefined) input.addEventListener("dblclick", () => onInput(home));
  }

  /** @param {number} value may lie beyond the input's range, and is still written as it is */
  show(value) {
    showRange(this.input, value, this.#describe(value));
    setText(this.#readout, this.#describe(value));
  }
}

/**
 * @param {HTMLInputElement} input
 * @param {number} value
 * @param {string} spoken
 */
export function showRange(input, value, spoken) {
  const [low, high] = [Number(input.min), Number(input.max)];
  if (Math.abs(input.valueAsNumber - value) >= Number(input.step) / 2) input.valueAsNumber = value;
  setStyle(input, "--share", ((input.valueAsNumber - low) / (high - low || 1)).toFixed(3));
  setAttribute(input, "aria-valuetext", spoken);
}

/**
 * A row of radio buttons.
 * @param {string} selector
 * @param {(value: string) => void} onChoose
 * @returns {(value: string) => void} shows a value
 */
export function segments(selector, onChoose) {
  const group = element(selector);
  group.addEventListener("input", () => onChoose(find(":checked", HTMLInputElement, group).value));
  const inputs = [...group.querySelectorAll("input")];
  return (value) => {
    for (const input of inputs) input.checked = input.value === value;
  };
}

/**
 * @param {HTMLElement} meter
 * @param {number} levelDb
 */
export function showLevel(meter, levelDb) {
  setStyle(meter, "--level", meterShare(levelDb).toFixed(2));
}
