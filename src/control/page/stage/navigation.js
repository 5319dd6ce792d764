/** @file Panning and zooming the stage: drag or pinch the floor, roll the wheel, or use buttons. */
/** @import { Point } from "../types.js" */
/** @import { View } from "./view.js" */
import { button } from "../dom.js";
import { add, distance, scale } from "../geometry.js";
import { pointerOf } from "../input.js";

const BUTTON_ZOOM = 1.4;
const WHEEL_PIXELS_PER_DOUBLING = 400;
/** A finger that narrowly misses an object should not move the room. */
const SLOP_PX = 12;

/** @type {(points: Point[]) => Point} */
const middleOf = (points) => scale(points.reduce(add), 1 / points.length);

/** @type {(points: Point[]) => number} */
const spreadOf = (points) => (points.length > 1 ? Math.max(distance(points[0], points[1]), 1) : 1);

/**
 * @param {HTMLElement} stage
 * @param {View} view
 * @param {() => boolean} isBusy whether something on the stage is being dragged
 * @param {() => void} onMove
 */
export function installNavigation(stage, view, isBusy, onMove) {
  /** @type {(from: Point, to: Point, zoom: number) => void} */
  const shift = (from, to, zoom) => {
    if (isBusy()) return;
    view.shift(from, to, zoom);
    onMove();
  };
  /** @type {Map<number, Point>} */
  const fingers = new Map();
  let panning = false;

  stage.addEventListener("pointerdown", (event) => {
    if (!(event.target instanceof HTMLCanvasElement) || event.button !== 0) return;
    stage.setPointerCapture(event.pointerId);
    panning = fingers.size > 0;
    fingers.set(event.pointerId, view.locate(pointerOf(event)));
  });
  stage.addEventListener("pointermove", (event) => {
    const last = fingers.get(event.pointerId);
    if (!last) return;
    const now = view.locate(pointerOf(event));
    panning ||= distance(last, now) > SLOP_PX;
    if (!panning) return;
    const before = [...fingers.values()];
    const after = [...fingers.set(event.pointerId, now).values()];
    shift(middleOf(before), middleOf(after), spreadOf(after) / spreadOf(before));
  });
  for (const ending of /** @type {const} */ (["pointerup", "pointercancel"]))
    stage.addEventListener(ending, (event) => fingers.delete(event.pointerId));

  /** @param {WheelEvent} event */
  const roll = (event) => {
    event.preventDefault();
    const at = view.locate(pointerOf(event));
    shift(at, at, 2 ** (-event.deltaY / WHEEL_PIXELS_PER_DOUBLING));
  };
  stage.addEventListener("wheel", roll, { passive: false });

  /** @param {number} zoom */
  const zoomBy = (zoom) => shift(view.toPixels(view.centre), view.toPixels(view.centre), zoom);
  button("#zoom-in", () => zoomBy(BUTTON_ZOOM));
  button("#zoom-out", () => zoomBy(1 / BUTTON_ZOOM));
}
