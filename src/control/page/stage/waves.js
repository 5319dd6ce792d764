/**
 * @file A hint of the wavefronts: slow rings, each as bright as its object was loud when it left.
 * With an array they are drawn only in the directions that its speakers can send them.
 */
/** @import { Frame, Point, Room, SceneObject, Speaker } from "../types.js" */
/** @import { View } from "./view.js" */
import { isSilenced, meterShare, objectColour } from "../appearance.js";
import {
  azimuth,
  clamp,
  distance,
  dot,
  length,
  polar,
  scale,
  smoothstep,
  subtract,
  wrap,
} from "../geometry.js";
import { beginArc } from "./canvas.js";

const RING_INTERVAL_MS = 420;
const RING_COUNT = 22;
const MAX_OBJECTS_DRAWN = 10;
/** A plane wave is drawn as that of a source this far away. */
const PLANE_SOURCE_M = 200;
/** Behind the array the wave exists only in the listener's mind. */
const VIRTUAL_OPACITY = 0.42;
const MAX_FOCUS_HALF_ANGLE_DEG = 60;

/**
 * @typedef {object} Beam
 * @property {Point} source
 * @property {[number, number]} span the azimuths between which the wave leaves the source
 * @property {number} startM the first ring's radius; negative for a wave that converges first
 * @property {number} realM the radius from which the wave is in the room
 * @property {number} endM
 */

/**
 * @param {Point[]} rays
 * @param {number} limitDeg
 * @returns {[number, number]}
 */
function spanOf(rays, limitDeg) {
  const middle = azimuth(rays[Math.floor(rays.length / 2)]);
  const offsets = rays.map((ray) => clamp(wrap(azimuth(ray) - middle), -limitDeg, limitDeg));
  return [middle + Math.min(...offsets), middle + Math.max(...offsets)];
}

/**
 * @param {SceneObject} object
 * @param {Speaker[]} speakers
 * @param {Point} listener
 * @returns {Beam}
 */
function beamOf({ rendered, plane }, speakers, listener) {
  const source = plane ? polar(azimuth(rendered), PLANE_SOURCE_M) : rendered;
  const startM = plane ? PLANE_SOURCE_M - length(rendered) : 0;
  const beyondM = (/** @type {Point} */ goal) =>
    distance(source, goal) + 0.35 * distance(rendered, goal) + 0.5;
  const rayTo = (/** @type {Speaker} */ speaker) => subtract(speaker.position, source);

  const driven = speakers
    .filter((speaker) => dot(rayTo(speaker), polar(speaker.facing, 1)) > 0)
    .map(rayTo);
  if (driven.length > 1) {
    const realM = Math.min(...driven.map(length));
    return { source, span: spanOf(driven, 180), startM, realM, endM: beyondM([0, 0]) };
  }
  const focusing = speakers
    .map(rayTo)
    .filter((ray) => dot(ray, source) > 0)
    .map((ray) => scale(ray, -1));
  if (focusing.length > 1) {
    const depthM = -Math.min(...focusing.map(length));
    const span = spanOf(focusing, MAX_FOCUS_HALF_ANGLE_DEG);
    return { source, span, startM: depthM, realM: -Infinity, endM: beyondM([0, 0]) + 0.5 };
  }
  const towards = azimuth(subtract(listener, source));
  const halfDeg = plane ? 0.5 : 24;
  return {
    source,
    span: [towards - halfDeg, towards + halfDeg],
    startM,
    realM: Infinity,
    endM: distance(source, listener),
  };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Beam} beam
 * @param {number[]} strengths of the rings, from the newest
 * @param {number} phase how far each ring has come towards the next one's place
 */
function drawBeam(context, view, { source, span, startM, realM, endM }, strengths, phase) {
  const lengthPx = (endM - startM) * view.pixelsPerMetre;
  const count = clamp(lengthPx / 15, 2, RING_COUNT);
  strengths.forEach((strength, ring) => {
    const share = (ring + phase) / count;
    if (share >= 1 || strength === 0) return;
    const radiusM = startM + share * (endM - startM);
    const reality =
      realM === Infinity ? 0.5 : smoothstep(((radiusM - realM) * view.pixelsPerMetre) / 12);
    const fade = smoothstep(share * 12) * smoothstep((1 - share) * 2.6);
    context.globalAlpha = strength * fade * (VIRTUAL_OPACITY + (1 - VIRTUAL_OPACITY) * reality);
    const turn = radiusM < 0 ? 180 : 0;
    beginArc(
      context,
      view.toPixels(source),
      Math.abs(radiusM) * view.pixelsPerMetre,
      span[0] + turn,
      span[1] + turn,
    );
    context.stroke();
  });
}

export class Waves {
  /** @type {number[][]} */
  #strengths = [];
  #phase = 0;

  /**
   * @param {Frame} frame
   * @param {number} elapsedMs Infinity for rings that stand still and all show the present level
   */
  advance(frame, elapsedMs) {
    const still = elapsedMs === Infinity;
    this.#phase = still ? 0.5 : this.#phase + elapsedMs / RING_INTERVAL_MS;
    const departs = this.#phase >= 1;
    this.#phase %= 1;
    this.#strengths = frame.objects.map((object, index) => {
      const silent =
        isSilenced(object, frame) ||
        frame.player.pause ||
        frame.player.panic ||
        frame.player.stereo;
      const strength = silent ? 0 : meterShare(object.level_db) ** 1.5;
      const rings = this.#strengths[index];
      if (still || silent || !rings?.some(Boolean)) return new Array(RING_COUNT).fill(strength);
      return departs ? [strength, ...rings.slice(0, RING_COUNT - 1)] : rings;
    });
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   * @param {Frame} frame
   * @param {Room} room
   */
  draw(context, view, frame, room) {
    const speakers = room.speakers.filter(
      (speaker, index) => !speaker.subwoofer && !frame.speakers[index].mute,
    );
    const loudest = this.#strengths
      .map((rings, index) => ({ rings, index, sum: rings.reduce((a, b) => a + b) }))
      .sort((a, b) => b.sum - a.sum)
      .slice(0, MAX_OBJECTS_DRAWN);
    context.lineWidth = 1.5;
    context.lineCap = "round";
    for (const { rings, index } of loudest) {
      context.strokeStyle = objectColour(index);
      drawBeam(
        context,
        view,
        beamOf(frame.objects[index], speakers, frame.player.listener),
        rings,
        this.#phase,
      );
    }
  }
}
