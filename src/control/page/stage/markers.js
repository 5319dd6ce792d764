/** @file The objects on the stage: buttons that can be dragged, or moved with the keys. */
/** @import { Link } from "../link.js" */
/** @import { Frame, Point, SceneObject } from "../types.js" */
/** @import { View } from "./view.js" */
import { isSilenced, objectColour } from "../appearance.js";
import { element, instantiate, resizeList, setAttribute, setStyle, setText } from "../dom.js";
import { decibels, place } from "../format.js";
import { add, clamp, distance, sendable } from "../geometry.js";
import { arrowMove, hasModifier, makeDraggable, pointerOf } from "../input.js";

/** That of the strips' faders. */
const GAIN_RANGE_DB = /** @type {const} */ ([-40, 12]);
const DISC_RADIUS_PX = 17;
const LABEL_HEIGHT_PX = 18;
const LABEL_GAP_PX = 8;
/** What the label needs while it also shows the position. */
const READOUT_WIDTH_PX = 220;
const READOUT_HEADROOM_PX = 90;
/** From a marker's centre to its label's, as in styles/stage.css. */
const LABEL_OFFSETS_PX = { above: -32, below: 32 };

/** @typedef {{ centre: Point, width: number, height: number }} Box */

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) =>
  Math.abs(a.centre[0] - b.centre[0]) < (a.width + b.width) / 2 &&
  Math.abs(a.centre[1] - b.centre[1]) < (a.height + b.height) / 2;

/**
 * @param {KeyboardEvent} event
 * @param {SceneObject} object
 * @returns {Parameters<Link["setObject"]>[1] | undefined}
 */
function changeForKey(event, object) {
  const move = arrowMove(event);
  if (move) return { position: sendable(add(object.position, move)) };
  if (hasModifier(event)) return undefined;
  const [low, high] = GAIN_RANGE_DB;
  switch (event.key.toLowerCase()) {
    case "m":
      return { mute: !object.mute };
    case "s":
      return { solo: !object.solo };
    case "+":
    case "=":
      return { gain_db: Math.max(Math.min(object.gain_db + 1, high), object.gain_db) };
    case "-":
      return { gain_db: Math.min(Math.max(object.gain_db - 1, low), object.gain_db) };
    case "backspace":
    case "delete":
      return { release: true };
    default:
      return undefined;
  }
}

/** @param {SceneObject} object */
function describe(object) {
  const remark = object.out_of_reach
    ? "out of reach"
    : decibels(object.gain_db + object.distance_db);
  return `${place(object.position)} · ${object.mute ? "muted" : remark}`;
}

class Marker {
  root = instantiate("#marker-template");
  /** @type {Point} */
  pixels = [0, 0];
  nameWidth = 0;
  named = false;
  #disc = element(".disc", this.root);
  #name = element(".name", this.root);
  #readout = element(".readout", this.root);

  /**
   * @param {Link} link
   * @param {View} view
   * @param {number} index
   */
  constructor(link, view, index) {
    const current = () => link.frame?.objects[index];
    this.root.style.setProperty("--colour", objectColour(index));
    setText(this.#disc, `${index + 1}`);
    this.letGo = makeDraggable(this.root, (start) => {
      const carry = view.carry(current()?.position ?? [0, 0], start);
      return (pointer) => link.setObject(index, { position: sendable(carry(pointer)) });
    });
    this.root.addEventListener("dblclick", () => link.setObject(index, { release: true }));
    this.root.addEventListener("keydown", (event) => {
      const object = current();
      const change = object && changeForKey(event, object);
      if (!change) return;
      event.preventDefault();
      link.setObject(index, change);
      if (!change.release) setText(element("#spoken"), describe(object));
    });
  }

  /**
   * @param {SceneObject} object
   * @param {Frame} frame
   * @param {View} view
   */
  show(object, frame, view) {
    const exact = view.toPixels(object.position);
    this.pixels = view.keepInside(exact);
    const [x, y] = this.pixels;
    setStyle(this.root, "translate", `${x.toFixed(1)}px ${y.toFixed(1)}px`);
    if (this.#name.textContent !== object.name) {
      setText(this.#name, object.name);
      this.nameWidth = this.#name.offsetWidth;
    }
    setText(this.#readout, describe(object));
    setAttribute(this.root, "aria-label", `${object.name}, ${place(object.position)}`);
    this.root.classList.toggle("silenced", isSilenced(object, frame));
    // The disc already says as much as a name that was never given.
    this.named = object.name !== `object ${this.#disc.textContent}`;
    this.root.classList.toggle("resting", !object.present);
    this.root.classList.toggle("off-stage", distance(exact, this.pixels) > 1);
    const labelPx = this.root.matches(".held, :focus-visible")
      ? READOUT_WIDTH_PX
      : this.nameWidth + LABEL_GAP_PX;
    const lean = clamp(0.5, 1 - (view.width - x) / labelPx, x / labelPx);
    setStyle(this.root, "--lean", lean.toFixed(2));
  }
}

export class Markers {
  /** @type {Marker[]} */
  #markers = [];
  #root = element("#markers");
  #link;
  #view;

  /**
   * @param {Link} link
   * @param {View} view
   */
  constructor(link, view) {
    this.#link = link;
    this.#view = view;
    this.#root.addEventListener("pointerdown", (event) => this.#passToNearest(event), {
      capture: true,
    });
  }

  /**
   * Markers are larger than they look, and an up-mix sets them close together. A press is meant
   * for the nearest one, which need not be the one on top.
   * @param {PointerEvent} event
   */
  #passToNearest(event) {
    const pressed = this.#view.locate(pointerOf(event));
    const [nearest] = this.#markers
      .filter(({ root }) => !root.matches(".held"))
      .reverse() // of two on one spot, the one on top
      .sort((a, b) => distance(a.pixels, pressed) - distance(b.pixels, pressed));
    if (!nearest || distance(nearest.pixels, pressed) > 2 * DISC_RADIUS_PX) return;
    if (event.composedPath().includes(nearest.root)) return;
    event.stopPropagation();
    nearest.root.dispatchEvent(new PointerEvent(event.type, event));
  }

  letGo() {
    for (const marker of this.#markers) marker.letGo();
  }

  /** @param {Frame} frame */
  show(frame) {
    resizeList(
      this.#markers,
      frame.objects.length,
      this.#root,
      (index) => new Marker(this.#link, this.#view, index),
    );
    this.#markers.forEach((marker, index) => marker.show(frame.objects[index], frame, this.#view));
    this.#root.classList.toggle("bypassed", frame.player.stereo);
    this.#placeLabels();
  }

  /** Above its marker, or else below, or else not at all. */
  #placeLabels() {
    const size = 2 * DISC_RADIUS_PX;
    /** @type {Box[]} */
    const taken = this.#markers.map(({ pixels }) => ({
      centre: pixels,
      width: size,
      height: size,
    }));
    for (const { root, pixels, nameWidth, named } of this.#markers) {
      const choices = Object.entries(LABEL_OFFSETS_PX).map(([side, offset]) => ({
        side,
        box: {
          centre: add(pixels, [0, offset]),
          width: nameWidth + LABEL_GAP_PX,
          height: LABEL_HEIGHT_PX,
        },
      }));
      const free = choices.find(
        ({ box }) =>
          named &&
          Math.abs(box.centre[1] - this.#view.height / 2) <
            (this.#view.height - LABEL_HEIGHT_PX) / 2 &&
          !taken.some((other) => overlap(box, other)),
      );
      if (free) taken.push(free.box);
      setAttribute(root, "data-label", free?.side ?? "none");
      root.classList.toggle("near-top", pixels[1] < READOUT_HEADROOM_PX);
    }
  }
}
