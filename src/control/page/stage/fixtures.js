/** @file What is drawn over the waves: speakers, levels, and where objects are really heard. */
/** @import { Frame, Room } from "../types.js" */
/** @import { View } from "./view.js" */
import { isSilenced, meterShare, objectColour } from "../appearance.js";
import { clamp, distance, polar, radians } from "../geometry.js";
import { beginArc, strokeLine } from "./canvas.js";

const SPEAKER_COLOUR = "#e9edf5";
const MUTED_COLOUR = "#ff5c5c";
const CABINET_M = 0.2;
const SUBWOOFER_M = 0.35;
/** Within this, the true place is hidden under the marker. */
const MARKER_RADIUS_PX = 16;
const SMALLEST_DISC_PX = 13;
const SWELL_PX = 30;

/**
 * The width that lets neighbours stand side by side.
 * @param {Room} room
 */
export function cabinetWidth({ speakers }) {
  const gaps = speakers
    .slice(1)
    .map((speaker, index) => distance(speaker.position, speakers[index].position));
  const median = gaps.sort((a, b) => a - b)[Math.floor(gaps.length / 2)];
  return Math.min(0.68 * (median || Infinity), CABINET_M);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Frame} frame
 * @param {Room} room
 * @param {{ widthM: number, chosen: number }} look
 */
export function drawSpeakers(context, view, frame, room, { widthM, chosen }) {
  room.speakers.forEach(({ position, facing, channel, subwoofer }, index) => {
    const muted = frame.speakers[index].mute;
    const glow = room.target === "array" ? meterShare(frame.levels_db[channel - 1]) : 0.5;
    const width = Math.max((subwoofer ? SUBWOOFER_M : widthM) * view.pixelsPerMetre, 1.5);
    const depth = subwoofer ? width : clamp(0.16 * view.pixelsPerMetre, 7, 40);
    context.save();
    context.translate(...view.toPixels(position));
    context.rotate(radians(facing));
    context.globalAlpha = muted
      ? 1
      : subwoofer
        ? 0.15 + 0.3 * glow
        : 0.35 + 0.65 * Math.min(1.5 * glow, 1);
    context.fillStyle = muted ? MUTED_COLOUR : SPEAKER_COLOUR;
    context.beginPath();
    context.roundRect(-width / 2, 0, width, depth, width / 4);
    if (index === chosen) {
      context.moveTo(0, depth + 3);
      context.lineTo(-5, depth + 11);
      context.lineTo(5, depth + 11);
      context.globalAlpha = 1;
    }
    context.fill();
    context.restore();
  });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Frame} frame
 */
export function drawTethers(context, view, frame) {
  context.globalAlpha = 0.9;
  frame.objects.forEach((object, index) => {
    const [asked, heard] = [view.toPixels(object.position), view.toPixels(object.rendered)];
    if (!object.out_of_reach || distance(asked, heard) < MARKER_RADIUS_PX) return;
    context.strokeStyle = context.fillStyle = objectColour(index);
    context.setLineDash([1, 5]);
    strokeLine(context, asked, heard);
    context.setLineDash([]);
    beginArc(context, heard, 5);
    context.fill();
  });
}

/**
 * A glow around each marker that swells with its level.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Frame} frame
 */
export function drawLevels(context, view, frame) {
  const swellPx = Math.min(SWELL_PX, Math.min(view.width, view.height) / 20);
  context.globalAlpha = 0.2;
  frame.objects.forEach((object, index) => {
    if (isSilenced(object, frame)) return;
    const radius = SMALLEST_DISC_PX + swellPx * meterShare(object.level_db) ** 2;
    context.fillStyle = objectColour(index);
    beginArc(context, view.keepInside(view.toPixels(object.position)), radius);
    context.fill();
  });
}

/**
 * The two virtual speakers that play plain stereo.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Frame} frame
 */
export function drawStereoPair(context, view, { player, track }) {
  context.globalAlpha = 1;
  context.font = `600 14px ${getComputedStyle(context.canvas).fontFamily}`;
  context.textAlign = "center";
  for (const [side, sign] of Object.entries({ L: -1, R: 1 })) {
    const [x, y] = view.toPixels(polar(sign * player.width, track.distance_m));
    context.fillStyle = SPEAKER_COLOUR;
    context.beginPath();
    context.roundRect(x - 16, y - 16, 32, 32, 8);
    context.fill();
    context.fillStyle = "#0a0d13";
    context.fillText(side, x, y + 5);
  }
}
