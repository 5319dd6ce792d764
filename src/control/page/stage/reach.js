/** @file Hatching over the places where the array cannot put a source. The player says where. */
/** @import { Link } from "../link.js" */
/** @import { Point } from "../types.js" */
/** @import { View } from "./view.js" */
import { add } from "../geometry.js";
import { contextOf, strokeLine } from "./canvas.js";

const SETTLE_MS = 120;
/** Beyond the view, so that a small pan shows no gap. */
const OVERSCAN = 1.2;
const HATCH_PX = 9;
/** The player counts 64 to a cell, so the edge is one cell soft. */
const OPACITY_PER_STEP = 4;

/** @param {Uint8Array} misses */
function maskOf(misses) {
  const mask = document.createElement("canvas");
  mask.width = mask.height = Math.sqrt(misses.length);
  const image = new ImageData(mask.width, mask.height);
  misses.forEach((miss, cell) => (image.data[4 * cell + 3] = miss * OPACITY_PER_STEP));
  contextOf(mask).putImageData(image, 0, 0);
  return mask;
}

export class Reach {
  /** @type {{ mask: HTMLCanvasElement, corner: Point, size: number } | null} */
  map = null;
  #link;
  #onChange;
  #viewKey = "";
  #timer = 0;

  /**
   * @param {Link} link
   * @param {() => void} onChange
   */
  constructor(link, onChange) {
    this.#link = link;
    this.#onChange = onChange;
  }

  forget() {
    this.map = null;
    this.#viewKey = "";
  }

  /**
   * Asks for a new map once the view knows where it will come to rest.
   * @param {View} view
   */
  follow({ destination: { centre, pixelsPerMetre }, width, height }) {
    const size = (OVERSCAN * Math.max(width, height)) / pixelsPerMetre;
    const key = [...centre, size].map((metres) => metres.toFixed(3)).join();
    if (key === this.#viewKey) return;
    this.#viewKey = key;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const misses = await this.#link.reach(centre, size);
      if (!misses || key !== this.#viewKey) return;
      const corner = add(centre, [-size / 2, size / 2]);
      this.map = misses.some(Boolean) ? { mask: maskOf(misses), corner, size } : null;
      this.#onChange();
    }, SETTLE_MS);
  }

  /**
   * On an empty canvas, since it erases all that is in reach.
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   */
  draw(context, view) {
    if (!this.map) return;
    const { width, height } = view;
    context.save();
    context.fillStyle = "#05070b99";
    context.fillRect(0, 0, width, height);
    context.strokeStyle = "#8f9ab024";
    for (let x = -height; x < width; x += HATCH_PX)
      strokeLine(context, [x, height], [x + height, 0]);
    const side = this.map.size * view.pixelsPerMetre;
    context.globalCompositeOperation = "destination-in";
    context.drawImage(this.map.mask, ...view.toPixels(this.map.corner), side, side);
    context.restore();
  }
}
