/** @file Which part of the room the stage shows: metres to pixels and back. */
/** @import { Point } from "../types.js" */
import { add, clamp, distance, scale, subtract, within } from "../geometry.js";

const MIN_PIXELS_PER_METRE = 0.8;
const MAX_PIXELS_PER_METRE = 600;
const FARTHEST_CENTRE_M = 300;
/** Room for a marker and its label. */
const MARGIN_PX = 58;
/** A marker is kept this far inside, so that it can always be grabbed. */
const RIM_PX = 20;
const GLIDE_MS = 110;

/** @typedef {{ centre: Point, pixelsPerMetre: number }} Framing */

export class View {
  width = 1;
  height = 1;
  /** @type {Point} */
  centre = [0, 0];
  pixelsPerMetre = 50;
  /** @type {Framing | null} where it is gliding to */
  #goal = null;
  #root;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
  }

  /** Differs whenever the picture must be drawn anew. */
  get key() {
    return `${this.width} ${this.height} ${this.centre} ${this.pixelsPerMetre} ${devicePixelRatio}`;
  }

  /** @returns {Framing} */
  get destination() {
    return this.#goal ?? this;
  }

  get gliding() {
    return this.#goal !== null;
  }

  /** @type {(point: Point) => Point} */
  toPixels = (point) => {
    const [x, y] = scale(subtract(point, this.centre), this.pixelsPerMetre);
    return [this.width / 2 + x, this.height / 2 - y];
  };

  /** @type {(pixels: Point) => Point} */
  toMetres = ([x, y]) =>
    add(this.centre, scale([x - this.width / 2, this.height / 2 - y], 1 / this.pixelsPerMetre));

  /** @type {(pointer: Point) => Point} from the window's pixels to the stage's */
  locate = (pointer) => {
    const { left, top } = this.#root.getBoundingClientRect();
    return subtract(pointer, [left, top]);
  };

  /** @type {(pixels: Point) => Point} */
  keepInside = ([x, y]) => [
    clamp(x, RIM_PX, this.width - RIM_PX),
    clamp(y, RIM_PX, this.height - RIM_PX),
  ];

  /**
   * Where the pointer takes something that was grabbed off its centre.
   * @param {Point} position
   * @param {Point} start
   * @returns {(pointer: Point) => Point}
   */
  carry(position, start) {
    const offset = subtract(this.keepInside(this.toPixels(position)), this.locate(start));
    return (pointer) => this.toMetres(this.keepInside(add(this.locate(pointer), offset)));
  }

  /** @param {Point} point */
  isWellInside(point) {
    const [x, y] = this.toPixels(point);
    return Math.min(x, y, this.width - x, this.height - y) > RIM_PX + 1;
  }

  /**
   * @param {Point[]} points
   * @returns {Point[]} two opposite corners of their bounds
   */
  glideToFit(points) {
    const [xs, ys] = [points.map((point) => point[0]), points.map((point) => point[1])];
    const [left, right, back, front] = [
      Math.min(...xs),
      Math.max(...xs),
      Math.min(...ys),
      Math.max(...ys),
    ];
    const margin = Math.min(MARGIN_PX, this.height / 7);
    const fitting = Math.min(
      (this.width - 2 * margin) / (right - left),
      (this.height - 2 * margin) / (front - back),
    );
    this.#goal = {
      centre: [(left + right) / 2, (back + front) / 2],
      pixelsPerMetre: clamp(fitting, MIN_PIXELS_PER_METRE, MAX_PIXELS_PER_METRE),
    };
    return [
      [left, back],
      [right, front],
    ];
  }

  /** @param {number} elapsedMs Infinity arrives at once */
  glide(elapsedMs) {
    if (!this.#goal) return;
    const { centre, pixelsPerMetre } = this.#goal;
    const ratio = pixelsPerMetre / this.pixelsPerMetre;
    const remainingPx =
      distance(centre, this.centre) * pixelsPerMetre + Math.abs(ratio - 1) * this.width;
    const share = remainingPx < 1 ? 1 : 1 - Math.exp(-elapsedMs / GLIDE_MS);
    this.centre = add(this.centre, scale(subtract(centre, this.centre), share));
    this.pixelsPerMetre *= ratio ** share;
    if (share === 1) this.#goal = null;
  }

  /**
   * Zooms, and brings what lay under one pixel under another.
   * @param {Point} from
   * @param {Point} to
   * @param {number} zoom
   */
  shift(from, to, zoom) {
    const anchor = this.toMetres(from);
    this.#goal = null;
    this.pixelsPerMetre = clamp(
      this.pixelsPerMetre * zoom,
      MIN_PIXELS_PER_METRE,
      MAX_PIXELS_PER_METRE,
    );
    this.centre = within(add(this.centre, subtract(anchor, this.toMetres(to))), FARTHEST_CENTRE_M);
  }
}
