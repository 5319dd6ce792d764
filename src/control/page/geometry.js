/** @file Points in the plane. Azimuth is in degrees, 0 ahead and positive to the right. */
/** @import { Point } from "./types.js" */

/** MAX_DISTANCE_M of base/bounds.h. */
const FARTHEST_M = 300;

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(share: number) => number} from 0 at 0 to 1 at 1, with no slope at either end */
export const smoothstep = (share) => clamp(share, 0, 1) ** 2 * (3 - 2 * clamp(share, 0, 1));

/** @type {(angleDeg: number) => number} */
export const radians = (angleDeg) => (angleDeg * Math.PI) / 180;

/** @type {(angleDeg: number) => number} the same direction, from -180 to 180 */
export const wrap = (angleDeg) => angleDeg - 360 * Math.round(angleDeg / 360);

/** @type {(a: Point, b: Point) => Point} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];

/** @type {(a: Point, b: Point) => Point} */
export const subtract = (a, b) => [a[0] - b[0], a[1] - b[1]];

/** @type {(point: Point, factor: number) => Point} */
export const scale = (point, factor) => [point[0] * factor, point[1] * factor];

/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1];

/** @type {(point: Point) => number} */
export const length = (point) => Math.hypot(point[0], point[1]);

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => length(subtract(a, b));

/** @type {(point: Point) => number} */
export const azimuth = (point) => (Math.atan2(point[0], point[1]) * 180) / Math.PI;

/** @type {(azimuthDeg: number, radius: number) => Point} */
export const polar = (azimuthDeg, radius) =>
  scale([Math.sin(radians(azimuthDeg)), Math.cos(radians(azimuthDeg))], radius);

/** @type {(point: Point, radius: number) => Point} drawn in towards the origin, if need be */
export const within = (point, radius) => scale(point, Math.min(radius / length(point), 1));

/** @type {(point: Point) => Point} a position that the player takes, to the millimetre */
export const sendable = (point) => {
  const [x, y] = within(point, FARTHEST_M);
  return [Math.round(x * 1000) / 1000, Math.round(y * 1000) / 1000];
};
