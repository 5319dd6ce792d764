/** @file How objects and levels look, wherever they are shown. */
/** @import { Frame, SceneObject } from "./types.js" */
import { clamp } from "./geometry.js";

/** Neighbours differ in lightness as well as hue. The number tells objects apart without colour. */
const COLOURS = [
  "#5cc8ff",
  "#ffb454",
  "#ff7a90",
  "#6fe3b0",
  "#b79cff",
  "#f2e26b",
  "#ff9ce0",
  "#8aa4ff",
];
const METER_FLOOR_DB = -60;

/** @param {number} index */
export function objectColour(index) {
  return COLOURS[index % COLOURS.length];
}

/**
 * How full a meter is, from 0 to 1.
 * @param {number} levelDb
 */
export function meterShare(levelDb) {
  return clamp(1 - levelDb / METER_FLOOR_DB, 0, 1);
}

/**
 * @param {SceneObject} object
 * @param {Frame} frame
 */
export function isSilenced(object, frame) {
  return object.mute || (!object.solo && frame.objects.some((other) => other.solo));
}
