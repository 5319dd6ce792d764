/** @file The listener's head, which on headphones can be dragged and turned. */
/** @import { Link } from "../link.js" */
/** @import { Frame, Point, Room } from "../types.js" */
/** @import { View } from "./view.js" */
import { button, element, find, setAttribute, setStyle, setText } from "../dom.js";
import { direction, place } from "../format.js";
import { add, azimuth, length, sendable, subtract, wrap } from "../geometry.js";
import { arrowMove, makeDraggable, sliderSteps } from "../input.js";

const TURN_STEP_DEG = 5;

/** @param {Room} room */
export function listenerMoves(room) {
  return room.target === "binaural" || room.target === "binaural-direct";
}

/**
 * @param {Link} link
 * @param {View} view
 */
export function createListener(link, view) {
  const root = element("#listener");
  const head = find("#head", HTMLButtonElement);
  const handle = element("#yaw");
  /** @type {() => Point} */
  const position = () => link.frame?.player.listener ?? [0, 0];
  const moveTo = (/** @type {Point} */ point) => link.setPlayer({ listener: sendable(point) });
  const turnTo = (/** @type {number} */ yawDeg) => link.setPlayer({ yaw: wrap(yawDeg) });
  const pixels = () => view.keepInside(view.toPixels(position()));
  const toSeat = button("#to-seat", () => link.setPlayer({ listener: [0, 0], yaw: 0 }));

  makeDraggable(head, (start) => {
    const carry = view.carry(position(), start);
    return (pointer) => moveTo(carry(pointer));
  });
  head.addEventListener("keydown", (event) => {
    const move = arrowMove(event);
    if (!move) return;
    event.preventDefault();
    moveTo(add(position(), move));
    setText(element("#spoken"), place(position()));
  });
  makeDraggable(handle, () => (pointer) => {
    const [x, y] = subtract(view.locate(pointer), pixels());
    turnTo(azimuth([x, -y]));
  });
  handle.addEventListener("keydown", (event) => {
    const steps = sliderSteps(event);
    if (steps === 0) return;
    event.preventDefault();
    const yawDeg = (link.frame?.player.yaw ?? 0) + steps * TURN_STEP_DEG;
    turnTo(Number.isFinite(steps) ? yawDeg : steps < 0 ? 0 : 180);
  });

  /**
   * @param {Frame} frame
   * @param {Room} room
   */
  return function show({ player }, room) {
    const moves = listenerMoves(room);
    const [x, y] = moves ? pixels() : view.toPixels([0, 0]);
    root.inert = !moves;
    toSeat.hidden = !moves || (length(player.listener) === 0 && player.yaw === 0);
    setStyle(root, "translate", `${x.toFixed(1)}px ${y.toFixed(1)}px`);
    setStyle(root, "rotate", `${moves ? player.yaw.toFixed(1) : 0}deg`);
    setAttribute(head, "aria-label", `Listener, ${place(player.listener)}`);
    setAttribute(handle, "aria-valuenow", Math.round(wrap(player.yaw)));
    setAttribute(handle, "aria-valuetext", direction(wrap(player.yaw)));
  };
}
