/** @file Numbers as people read them. */
/** @import { Point } from "./types.js" */
import { azimuth, length } from "./geometry.js";

/** @param {number} levelDb */
export function decibels(levelDb) {
  const rounded = Math.round(levelDb * 10) / 10;
  const sign = rounded > 0 ? "+" : rounded < 0 ? "−" : "";
  return `${sign}${Math.abs(rounded).toFixed(1)} dB`;
}

/** @param {number} azimuthDeg */
export function direction(azimuthDeg) {
  const whole = Math.round(Math.abs(azimuthDeg));
  if (whole === 0) return "ahead";
  if (whole === 180) return "behind";
  return `${whole}° ${azimuthDeg < 0 ? "left" : "right"}`;
}

/** @param {Point} position */
export function place(position) {
  return `${direction(azimuth(position))} · ${length(position).toFixed(1)} m`;
}

/**
 * "m:ss" or "h:mm:ss".
 * @param {number} durationS
 */
export function clock(durationS) {
  const seconds = Math.floor(Math.max(durationS, 0));
  const padded = (/** @type {number} */ part) => `${Math.floor(part) % 60}`.padStart(2, "0");
  if (seconds < 3600) return `${Math.floor(seconds / 60)}:${padded(seconds)}`;
  return `${Math.floor(seconds / 3600)}:${padded(seconds / 60)}:${padded(seconds)}`;
}
