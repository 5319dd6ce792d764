/** @file Dragging by mouse, pen or finger, and its counterpart on the keyboard. */
/** @import { Point } from "./types.js" */
import { distance, scale } from "./geometry.js";

/** A press that moves less than this is a tap, and moves nothing. */
const SLOP_PX = 3;
const STEP_M = 0.1;
const LARGE_STEP = 10;

/** @type {Record<string, Point | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @type {(event: MouseEvent) => Point} */
export const pointerOf = (event) => [event.clientX, event.clientY];

/**
 * Each element follows a pointer of its own, so several can be dragged at once. While it does, it
 * has the class "held".
 * @param {HTMLElement} target
 * @param {(start: Point) => (now: Point) => void} grab returns what to do on each move
 * @param {(start: Point) => void} [onTap]
 * @returns {() => void} ends a drag early
 */
export function makeDraggable(target, grab, onTap) {
  /** @type {{ pointer: number, start: Point, move: (now: Point) => void, moved: boolean } | null} */
  let drag = null;
  const letGo = () => {
    drag = null;
    target.classList.remove("held");
  };
  target.addEventListener("pointerdown", (event) => {
    if (drag || event.button !== 0) return;
    const start = pointerOf(event);
    drag = { pointer: event.pointerId, start, move: grab(start), moved: false };
    target.setPointerCapture(event.pointerId);
    target.classList.add("held");
  });
  target.addEventListener("pointermove", (event) => {
    if (drag?.pointer !== event.pointerId) return;
    drag.moved ||= distance(drag.start, pointerOf(event)) > SLOP_PX;
    if (drag.moved) drag.move(pointerOf(event));
  });
  for (const ending of /** @type {const} */ ([
    "pointerup",
    "pointercancel",
    "lostpointercapture",
  ])) {
    target.addEventListener(ending, (event) => {
      if (drag?.pointer !== event.pointerId) return;
      if (ending === "pointerup" && !drag.moved) onTap?.(drag.start);
      letGo();
    });
  }
  target.addEventListener("contextmenu", (event) => {
    if (drag) event.preventDefault(); // a finger that rests is not asking for a menu
  });
  return letGo;
}

/** @param {KeyboardEvent} event */
export function hasModifier(event) {
  return event.ctrlKey || event.metaKey || event.altKey;
}

/**
 * How far an arrow key moves something in the room; null for other keys.
 * @param {KeyboardEvent} event
 */
export function arrowMove(event) {
  const arrow = hasModifier(event) ? undefined : ARROWS[event.key];
  return arrow ? scale(arrow, STEP_M * (event.shiftKey ? LARGE_STEP : 1)) : null;
}

/**
 * The steps that a key moves a slider by, infinite for Home and End; 0 for other keys.
 * @param {KeyboardEvent} event
 */
export function sliderSteps(event) {
  if (hasModifier(event)) return 0;
  const [x, y] = ARROWS[event.key] ?? [0, 0];
  const jumps = { PageUp: LARGE_STEP, PageDown: -LARGE_STEP, Home: -Infinity, End: Infinity };
  return (
    new Map(Object.entries(jumps)).get(event.key) ?? (x + y) * (event.shiftKey ? LARGE_STEP : 1)
  );
}
