/** @file The room from above. It keeps everything in view until the user pans or zooms. */
/** @import { Link } from "../link.js" */
/** @import { Frame, Point, Room } from "../types.js" */
import { button, element, find, setStyle, setText } from "../dom.js";
import { length, polar, within } from "../geometry.js";
import { freshContext } from "./canvas.js";
import { cabinetWidth, drawLevels, drawSpeakers, drawStereoPair, drawTethers } from "./fixtures.js";
import { drawFloor, ringStep } from "./floor.js";
import { createListener, listenerMoves } from "./listener.js";
import { Markers } from "./markers.js";
import { installNavigation } from "./navigation.js";
import { Reach } from "./reach.js";
import { View } from "./view.js";
import { Waves } from "./waves.js";

/** An object that flies further than so many times the room's size is pinned to the edge. */
const FARTHEST_FITTED = 3;
/** Space to walk or place things in, around the seat, without an array. */
const ELBOW_ROOM_M = 1.5;
const LONGEST_STEP_MS = 100;

/**
 * @param {Frame} frame
 * @param {Room} room
 * @returns {Point[]}
 */
function pointsToShow({ objects, player, track }, room) {
  const [width, depth] =
    room.speakers.length > 0 ? room.audience : [2 * ELBOW_ROOM_M, 2 * ELBOW_ROOM_M];
  const speakers = room.speakers.map((speaker) => speaker.position);
  const farthestM = FARTHEST_FITTED * Math.max(track.distance_m, ...speakers.map(length));
  const moving = objects.map((object) => object.position);
  if (listenerMoves(room)) moving.push(player.listener);
  if (player.stereo || objects.length === 0)
    moving.push(polar(-player.width, track.distance_m), polar(player.width, track.distance_m));
  return [
    [-width / 2, -depth / 2],
    [width / 2, depth / 2],
    ...speakers,
    ...moving.map((point) => within(point, farthestM)),
  ];
}

/** @param {Frame} frame */
function noteFor({ player, health }) {
  if (health.card === "lost") return "The sound card is gone. Playing resumes when it is back.";
  return player.panic ? "All sound is muted" : "";
}

export class Stage {
  #root = element("#stage");
  #floor = find("#floor", HTMLCanvasElement);
  #overlay = find("#waves", HTMLCanvasElement);
  #note = element("#stage-note");
  #stillness = matchMedia("(prefers-reduced-motion: reduce)");
  #view = new View(this.#root);
  #waves = new Waves();
  #markers;
  #reach;
  #showListener;
  #chosenSpeaker;
  #requestShow;
  #cabinetM = 0;
  #floorKey = "";
  #serial = NaN;
  #shownMs = 0;
  /** @type {Point[]} the corners of what the view was last fitted to */
  #fitted = [];
  /** @type {"jump" | "glide" | "follow" | "manual"} what the view does at the next frame */
  #framing = "jump";

  /**
   * @param {Link} link
   * @param {() => number} chosenSpeaker
   * @param {() => void} requestShow asks for another call of show()
   */
  constructor(link, chosenSpeaker, requestShow) {
    this.#chosenSpeaker = chosenSpeaker;
    this.#requestShow = () => {
      if (link.status === "open") requestShow();
    };
    this.#markers = new Markers(link, this.#view);
    this.#showListener = createListener(link, this.#view);
    this.#reach = new Reach(link, () => (this.#floorKey = ""));
    installNavigation(
      this.#root,
      this.#view,
      () => this.#isHeld(),
      () => this.#frameBy("manual"),
    );
    button("#zoom-fit", () => this.#frameBy("glide"));
    new ResizeObserver(() => {
      this.#view.width = Math.max(this.#root.clientWidth, 1);
      this.#view.height = Math.max(this.#root.clientHeight, 1);
      this.#frameBy(this.#framing === "manual" ? "manual" : "jump");
    }).observe(this.#root);
  }

  /** @param {Room} room */
  enter(room) {
    this.#cabinetM = cabinetWidth(room);
    this.#reach.forget();
    this.#floorKey = "";
    this.#serial = NaN;
  }

  /**
   * @param {Frame} frame
   * @param {Room} room
   */
  show(frame, room) {
    const nowMs = performance.now();
    const elapsedMs = this.#stillness.matches
      ? Infinity
      : Math.min(nowMs - this.#shownMs, LONGEST_STEP_MS);
    this.#shownMs = nowMs;
    if (frame.track.serial !== this.#serial) {
      this.#serial = frame.track.serial;
      this.#markers.letGo();
      if (this.#framing === "follow") this.#framing = "glide";
    }
    if (!this.#isHeld()) this.#moveView(frame, room, elapsedMs);
    this.#drawFloor(frame, room);
    this.#waves.advance(frame, elapsedMs);
    this.#drawOverlay(frame, room);
    this.#markers.show(frame);
    this.#showListener(frame, room);
    setText(this.#note, noteFor(frame));
    // Otherwise the player's 25 frames a second pace the drawing, which spares a tablet's battery.
    if (this.#view.gliding) this.#requestShow();
  }

  #isHeld() {
    return this.#root.querySelector(".held") !== null;
  }

  /** @param {"jump" | "glide" | "manual"} framing */
  #frameBy(framing) {
    this.#framing = framing;
    this.#requestShow();
  }

  /**
   * @param {Frame} frame
   * @param {Room} room
   * @param {number} elapsedMs
   */
  #moveView(frame, room, elapsedMs) {
    if (this.#framing === "manual") return;
    const view = this.#view;
    const points = pointsToShow(frame, room);
    if (this.#framing !== "follow") {
      this.#fitted = view.glideToFit(points);
    } else if (!points.every((point) => view.isWellInside(point))) {
      // It only grows, or a sweep or a path would make it breathe in and out.
      this.#fitted = view.glideToFit([...this.#fitted, ...points]);
    }
    view.glide(this.#framing === "jump" ? Infinity : elapsedMs);
    this.#framing = "follow";
  }

  /**
   * @param {Frame} frame
   * @param {Room} room
   */
  #drawFloor(frame, room) {
    const view = this.#view;
    const key = `${view.key} ${frame.player.width} ${frame.track.distance_m}`;
    if (key === this.#floorKey) return;
    this.#floorKey = key;
    if (room.speakers.length > 0) this.#reach.follow(view);
    const context = freshContext(this.#floor, view);
    this.#reach.draw(context, view);
    drawFloor(context, view, frame, room);
    element("#reach-legend").hidden = !this.#reach.map;
    setText(element("#scale"), `${ringStep(view)} m`);
    setStyle(element("#scale"), "--length", `${ringStep(view) * view.pixelsPerMetre}px`);
  }

  /**
   * @param {Frame} frame
   * @param {Room} room
   */
  #drawOverlay(frame, room) {
    const view = this.#view;
    const context = freshContext(this.#overlay, view);
    this.#waves.draw(context, view, frame, room);
    drawSpeakers(context, view, frame, room, {
      widthM: this.#cabinetM,
      chosen: this.#chosenSpeaker(),
    });
    if (frame.player.stereo) {
      drawStereoPair(context, view, frame);
    } else {
      drawLevels(context, view, frame);
      drawTethers(context, view, frame);
    }
  }
}
