/** @file What stands still: distance rings, the scene's reference and the audience. */
/** @import { Frame, Room } from "../types.js" */
/** @import { View } from "./view.js" */
import { distance, polar } from "../geometry.js";
import { beginArc, strokeLine } from "./canvas.js";

const RING_STEPS_M = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50];
const MIN_RING_GAP_PX = 34;
const SPOKE_DEG = 30;
const INK = "#9db0d8";

/** @param {View} view */
export function ringStep(view) {
  return RING_STEPS_M.find((step) => step * view.pixelsPerMetre >= MIN_RING_GAP_PX) ?? 100;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 */
function drawGrid(context, view) {
  const seat = view.toPixels([0, 0]);
  const gap = ringStep(view) * view.pixelsPerMetre;
  const halfDiagonal = Math.hypot(view.width, view.height) / 2;
  const away = distance(seat, view.toPixels(view.centre));
  context.globalAlpha = 0.085;
  const first = Math.max(Math.floor((away - halfDiagonal) / gap), 1);
  for (let ring = first; ring * gap < away + halfDiagonal; ring++) {
    beginArc(context, seat, ring * gap);
    context.stroke();
  }
  context.globalAlpha = 0.055;
  const outermost = (away + halfDiagonal) / view.pixelsPerMetre;
  for (let azimuth = 0; azimuth < 360; azimuth += SPOKE_DEG)
    strokeLine(
      context,
      view.toPixels(polar(azimuth, ringStep(view))),
      view.toPixels(polar(azimuth, outermost)),
    );
}

/**
 * The arc on which an up-mix stands, and on which distance adds no gain.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Frame} frame
 */
function drawReference(context, view, { player, track }) {
  const tick = 5 / view.pixelsPerMetre;
  context.globalAlpha = 0.4;
  beginArc(
    context,
    view.toPixels([0, 0]),
    track.distance_m * view.pixelsPerMetre,
    -player.width,
    player.width,
  );
  context.stroke();
  for (const azimuth of [-player.width, player.width]) {
    const [inner, outer] = [-tick, tick].map((step) =>
      view.toPixels(polar(azimuth, track.distance_m + step)),
    );
    strokeLine(context, inner, outer);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Room} room
 */
function drawAudience(context, view, { audience: [width, depth] }) {
  const [left, top] = view.toPixels([-width / 2, depth / 2]);
  const [across, down] = [width * view.pixelsPerMetre, depth * view.pixelsPerMetre];
  context.beginPath();
  context.roundRect(left, top, across, down, 8);
  context.globalAlpha = 0.08;
  context.fill();
  context.globalAlpha = 0.3;
  context.stroke();
  context.globalAlpha = 0.8;
  context.font = `11px ${getComputedStyle(context.canvas).fontFamily}`;
  context.textAlign = "center";
  context.fillText("Audience", left + across / 2, top + Math.max(down, down / 2 + 16) + 16);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Frame} frame
 * @param {Room} room
 */
export function drawFloor(context, view, frame, room) {
  context.strokeStyle = context.fillStyle = INK;
  drawGrid(context, view);
  drawReference(context, view, frame);
  if (room.speakers.length > 0) drawAudience(context, view, room);
}
