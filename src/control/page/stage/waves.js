/**
 * @file A hint of the wavefronts: slow rings, each as bright as its object was loud when it left.
 * With an array they are drawn only in the directions that its speakers can send them.
 */
/** @import { Frame, Point, Room, SceneObject, Speaker } from "../types.js" */
/** @import { View } from "./view.js" */
import { isSilenced, meterShare, objectColour } from "../appearance.js";
import {
  add,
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

const RING_INTERVAL_MS = 700;
const RING_COUNT = 14;
const RING_GAP_PX = 27;
const MAX_OBJECTS_DRAWN = 10;
/** A plane wave is drawn as that of a source this far away. */
const PLANE_SOURCE_M = 200;
const MAX_HALF_ANGLE_DEG = 60;
/** Of the direction to the listener, where there is no array. */
const OPEN_HALF_ANGLE_DEG = 26;
/** Spreads the objects' phases evenly, however many there are. */
const GOLDEN_RATIO = 1.618;

/**
 * @typedef {object} Beam
 * @property {Point} source
 * @property {[number, number]} span the azimuths between which the wave leaves the source
 * @property {number} startM the first ring's radius; negative for a wave that converges first
 * @property {number} endM
 */

/**
 * One object's rings.
 * @typedef {object} Train
 * @property {number[]} strengths from the newest
 * @property {number} phase how far each has come towards the next one's place
 * @property {string} colour
 */

/**
 * @param {Point[]} rays
 * @returns {[number, number]}
 */
function spanOf(rays) {
  const middle = azimuth(rays.map((ray) => polar(azimuth(ray), 1)).reduce(add));
  const offsets = rays.map((ray) =>
    clamp(wrap(azimuth(ray) - middle), -MAX_HALF_ANGLE_DEG, MAX_HALF_ANGLE_DEG),
  );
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
  const endM = length(source) + 1;
  const rayTo = (/** @type {Speaker} */ speaker) => subtract(speaker.position, source);

  const before = speakers.filter((speaker) => dot(rayTo(speaker), polar(speaker.facing, 1)) > 0);
  if (before.length > 1) return { source, span: spanOf(before.map(rayTo)), startM, endM };

  const behind = speakers.map(rayTo).filter((ray) => dot(ray, source) > 0);
  if (behind.length > 1) {
    const span = spanOf(behind.map((ray) => scale(ray, -1)));
    return { source, span, startM: -Math.min(...behind.map(length)), endM };
  }
  const towards = azimuth(subtract(listener, source));
  const halfDeg = plane ? 0.5 : OPEN_HALF_ANGLE_DEG;
  return {
    source,
    span: [towards - halfDeg, towards + halfDeg],
    startM,
    endM: distance(source, listener),
  };
}

/**
 * An arc that fades out towards its ends.
 * @param {CanvasRenderingContext2D} context
 * @param {Point} centre
 * @param {number} radius negative for the opposite side
 * @param {[number, number]} span
 * @param {string} colour as #rrggbb
 */
function strokeFront(context, centre, radius, span, colour) {
  const [from, to] = span.map((azimuthDeg) => add(centre, polar(180 - azimuthDeg, radius)));
  const gradient = context.createLinearGradient(...from, ...to);
  for (const stop of [0, 1]) gradient.addColorStop(stop, `${colour}00`);
  for (const stop of [0.3, 0.7]) gradient.addColorStop(stop, colour);
  context.strokeStyle = gradient;
  const turn = radius < 0 ? 180 : 0;
  beginArc(context, centre, Math.abs(radius), span[0] + turn, span[1] + turn);
  context.stroke();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Beam} beam
 * @param {Train} train
 */
function drawBeam(context, view, { source, span, startM, endM }, { strengths, phase, colour }) {
  const count = clamp(((endM - startM) * view.pixelsPerMetre) / RING_GAP_PX, 2, RING_COUNT);
  strengths.forEach((strength, ring) => {
    const share = (ring + phase) / count;
    if (share >= 1 || strength === 0) return;
    context.globalAlpha = strength * smoothstep(share * 12) * smoothstep((1 - share) * 2.5);
    const radius = (startM + share * (endM - startM)) * view.pixelsPerMetre;
    strokeFront(context, view.toPixels(source), radius, span, colour);
  });
}

export class Waves {
  /** @type {Train[]} */
  #trains = [];

  /**
   * @param {Frame} frame
   * @param {number} elapsedMs Infinity for rings that stand still and all show the present level
   */
  advance(frame, elapsedMs) {
    const { pause, panic, stereo } = frame.player;
    this.#trains = frame.objects.map((object, index) => {
      const silent = pause || panic || stereo || isSilenced(object, frame);
      const strength = silent ? 0 : meterShare(object.level_db) ** 2;
      const train = this.#trains[index];
      if (elapsedMs === Infinity || silent || !train?.strengths.some(Boolean)) {
        const strengths = new Array(RING_COUNT).fill(strength);
        return { strengths, phase: (index * GOLDEN_RATIO) % 1, colour: objectColour(index) };
      }
      const phase = train.phase + elapsedMs / RING_INTERVAL_MS;
      const strengths = phase < 1 ? train.strengths : [strength, ...train.strengths.slice(0, -1)];
      return { ...train, strengths, phase: phase % 1 };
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
    const loudest = this.#trains
      .map((train, index) => ({ train, object: frame.objects[index] }))
      .sort((a, b) => Math.max(...b.train.strengths) - Math.max(...a.train.strengths))
      .slice(0, MAX_OBJECTS_DRAWN);
    context.lineWidth = 1.5;
    for (const { train, object } of loudest)
      drawBeam(context, view, beamOf(object, speakers, frame.player.listener), train);
  }
}
