/** @file Canvases that are drawn on in CSS pixels, and are sharp on any screen. */
/** @import { Point } from "../types.js" */
import { radians } from "../geometry.js";

/** Finer than this cannot be seen, and costs a phone its frame rate. */
const MAX_PIXEL_RATIO = 2;

/**
 * Sizes a canvas if need be, and returns it cleared and in its default state.
 * @param {HTMLCanvasElement} canvas
 * @param {{ width: number, height: number }} size
 */
export function freshContext(canvas, { width, height }) {
  const ratio = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
  const [columns, rows] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== columns || canvas.height !== rows)
    [canvas.width, canvas.height] = [columns, rows];
  const context = contextOf(canvas);
  context.restore();
  context.save();
  context.clearRect(0, 0, columns, rows);
  context.scale(ratio, ratio);
  return context;
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

/**
 * Starts a new path with an arc between two azimuths; a whole circle by default.
 * @param {CanvasRenderingContext2D} context
 * @param {Point} centre
 * @param {number} radius
 */
export function beginArc(context, [x, y], radius, fromDeg = 0, toDeg = 360) {
  context.beginPath();
  context.arc(x, y, radius, radians(fromDeg - 90), radians(toDeg - 90));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Point} from
 * @param {Point} to
 */
export function strokeLine(context, from, to) {
  context.beginPath();
  context.moveTo(...from);
  context.lineTo(...to);
  context.stroke();
}
