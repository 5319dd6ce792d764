/** @file The one knob that turns through the arrangements, and its automatic sweep. */
/** @import { Link } from "../link.js" */
/** @import { Part, Point } from "../types.js" */
import { button, element, find, setAttribute, setStyle, setText } from "../dom.js";
import { clock } from "../format.js";
import { azimuth, clamp, length, polar, wrap } from "../geometry.js";
import { makeDraggable, sliderSteps } from "../input.js";

const TRAVEL_DEG = 270;
const KEY_STEP = 0.01;
const WHEEL_PIXELS_PER_TRAVEL = 4000;
// In the units of the dial's drawing, whose centre is the origin.
const CAP_RADIUS = 66;
const HUB_RADIUS = 10; // in here a finger's angle is too jumpy to follow
const STOP_RADIUS = 93;

/** @param {number} value */
const angleOf = (value) => (value - 0.5) * TRAVEL_DEG;

/**
 * It turns by as much as the finger does, like a real knob, so grabbing it changes nothing. A tap
 * on the scale jumps there.
 * @param {HTMLElement} dial
 * @param {() => number} value
 * @param {(value: number) => void} turnTo
 */
function makeTurnable(dial, value, turnTo) {
  const drawing = find("svg", SVGSVGElement, dial);
  /** @type {(pointer: Point) => Point} */
  const locate = ([x, y]) => {
    const local = new DOMPoint(x, y).matrixTransform(drawing.getScreenCTM()?.inverse());
    return [local.x, -local.y];
  };
  /** @param {Point} start */
  const grab = (start) => {
    let last = locate(start);
    return (/** @type {Point} */ pointer) => {
      const now = locate(pointer);
      if (Math.min(length(now), length(last)) > HUB_RADIUS)
        turnTo(value() + wrap(azimuth(now) - azimuth(last)) / TRAVEL_DEG);
      last = now;
    };
  };
  makeDraggable(dial, grab, (tap) => {
    if (length(locate(tap)) > CAP_RADIUS) turnTo(azimuth(locate(tap)) / TRAVEL_DEG + 0.5);
  });
  dial.addEventListener("keydown", (event) => {
    if (sliderSteps(event) === 0) return;
    event.preventDefault();
    turnTo(value() + sliderSteps(event) * KEY_STEP);
  });
  /** @param {WheelEvent} event */
  const roll = (event) => {
    event.preventDefault();
    turnTo(value() - event.deltaY / WHEEL_PIXELS_PER_TRAVEL);
  };
  dial.addEventListener("wheel", roll, { passive: false });
}

/** @param {number} count */
function drawStops(count) {
  const stops = Array.from({ length: count }, (_, index) => {
    const stop = document.createElementNS("http://www.w3.org/2000/svg", "circle");
    const [x, y] = polar(angleOf(index / Math.max(count - 1, 1)), STOP_RADIUS);
    for (const [name, value] of Object.entries({ cx: x, cy: -y, r: 1.7 }))
      setAttribute(stop, name, value);
    return stop;
  });
  find("#dial-stops", SVGElement).replaceChildren(...stops);
  return stops;
}

/**
 * @param {Link} link
 * @returns {Part}
 */
export function createKnob(link) {
  const dial = element("#dial");
  const [arc, pointer, readout, caption] = ["arc", "pointer", "value", "caption"].map((name) =>
    find(`#dial-${name}`, SVGElement),
  );
  const sweepTime = find("#sweep-time", HTMLSelectElement);
  const isSweeping = () => Boolean(link.frame?.player.sweep);
  const sweepFor = (/** @type {number} */ seconds) => link.setPlayer({ sweep: seconds });
  const off = button("#knob-off", () => link.setPlayer({ knob: -1 }));
  const sweep = button("#sweep", () => sweepFor(isSweeping() ? 0 : Number(sweepTime.value)));
  sweepTime.addEventListener("input", () => {
    if (isSweeping()) sweepFor(Number(sweepTime.value));
  });
  makeTurnable(
    dial,
    () => Math.max(link.frame?.player.knob ?? 0, 0),
    (value) => link.setPlayer({ knob: clamp(value, 0, 1) }),
  );
  /** @type {SVGElement[]} */
  let stops = [];

  /** @param {number} seconds another controller may have set a time that the list lacks */
  function showSweepTime(seconds) {
    if (sweepTime.value === `${seconds}`) return;
    if (![...sweepTime.options].some((option) => option.value === `${seconds}`))
      sweepTime.add(new Option(`over ${clock(seconds)}`, `${seconds}`));
    sweepTime.value = `${seconds}`;
  }

  return {
    enter(room) {
      stops = drawStops(room.knob_stops);
    },
    show({ player }) {
      const on = player.knob >= 0;
      const value = Math.max(player.knob, 0);
      const stop = 1 + value * (stops.length - 1);
      dial.classList.toggle("on", on);
      setStyle(arc, "stroke-dasharray", `${value.toFixed(4)}, 2`);
      setAttribute(pointer, "transform", `rotate(${angleOf(value).toFixed(1)})`);
      setText(readout, on ? stop.toFixed(1) : "Off");
      setText(caption, on ? `of ${stops.length}` : "turn me");
      stops.forEach((dot, index) => dot.classList.toggle("passed", on && index + 1 <= stop + 0.05));
      setAttribute(dial, "aria-valuenow", Math.round(100 * value));
      setAttribute(dial, "aria-valuetext", on ? `${stop.toFixed(1)} of ${stops.length}` : "off");
      setAttribute(off, "aria-disabled", !on);
      setAttribute(sweep, "aria-pressed", player.sweep > 0);
      if (player.sweep > 0) showSweepTime(player.sweep);
    },
  };
}
