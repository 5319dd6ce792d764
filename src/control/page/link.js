/** @file The connection to the player: it keeps the latest frame, sends changes and reconnects. */
/** @import { Frame, Parameters, Point, Room, SceneObject } from "./types.js" */
import { Gestures } from "./gestures.js";

/** @typedef {"connecting" | "open" | "lost" | "refused" | "full"} LinkStatus */
/** @typedef {"player" | "objects" | "speakers"} Scope */
/** @typedef {{ number: number, scope: Scope, index: number, set: object }} Sent */

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 2000;
/** Frames come 25 times a second. A dead Wi-Fi link does not close, it only falls silent. */
const SILENCE_MS = 4000;
const BUSY_TRIES = 3;
const UNAUTHORIZED = 401;
const TOO_MANY_REQUESTS = 429;
const TRY_AGAIN_LATER = 1013;

/**
 * @param {string} route
 * @param {Record<string, string>} [query]
 */
function address(route, query = {}) {
  const url = new URL(`/private/${route}`, location.href);
  const token = new URLSearchParams(location.search).get("token");
  url.search = new URLSearchParams(token ? { ...query, token } : query).toString();
  return url;
}

/**
 * For what the page can do without: null on failure. It waits its turn if the player is busy.
 * @template T
 * @param {URL} url
 * @param {(reply: Response) => Promise<T>} read
 * @returns {Promise<T | null>}
 */
async function get(url, read, tries = BUSY_TRIES) {
  try {
    const reply = await fetch(url);
    if (reply.ok) return await read(reply);
    if (reply.status !== TOO_MANY_REQUESTS || tries === 1) return null;
  } catch {
    return null;
  }
  await new Promise((resolve) => setTimeout(resolve, LONGEST_RETRY_MS));
  return get(url, read, tries - 1);
}

/**
 * @param {Frame} frame
 * @param {Sent} change
 */
function overlay(frame, { scope, index, set }) {
  Object.assign((scope === "player" ? frame.player : frame[scope][index]) ?? {}, set);
}

export class Link {
  /** @type {Room | null} */
  room = null;
  /**
   * With this page's own changes laid over it until the player reflects them.
   * @type {Frame | null}
   */
  frame = null;
  /** @type {LinkStatus} */
  status = "connecting";

  #onChange;
  #gestures = new Gestures();
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Sent[]} */
  #unreflected = [];
  #sentCount = 0;
  #retryMs = FIRST_RETRY_MS;
  #timer = 0;

  /** @param {() => void} onChange called when the room, the frame or the status changes */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  async connect() {
    try {
      const reply = await fetch(address("room"), { signal: AbortSignal.timeout(SILENCE_MS) });
      if (reply.ok) this.#open(await reply.json());
      else this.#retry(reply.status === UNAUTHORIZED ? "refused" : "lost");
    } catch {
      this.#retry("lost");
    }
  }

  /** @param {Partial<Parameters> & { next?: true, previous?: true, reset?: true }} set */
  setPlayer(set) {
    this.#change("player", 0, set);
  }

  /**
   * @param {number} index
   * @param {Partial<SceneObject> & { release?: true }} set
   */
  setObject(index, set) {
    this.#change("objects", index, set);
  }

  /**
   * @param {number} index
   * @param {{ mute?: boolean, test?: true }} set
   */
  setSpeaker(index, set) {
    this.#change("speakers", index, set);
  }

  undo() {
    this.#send({ undo: true });
  }

  /** Rejects with the player's reason. */
  async save() {
    const reply = await fetch(address("save"), { method: "POST" });
    if (!reply.ok) throw new Error((await reply.json()).error);
  }

  /**
   * How far each cell of a square is out of reach, in rows from the front left; null on failure.
   * @param {Point} centre
   * @param {number} size its side, in metres
   */
  async reach([x, y], size) {
    const query = { x: `${x}`, y: `${y}`, size: `${size}` };
    const bytes = await get(address("reach", query), (reply) => reply.arrayBuffer());
    return bytes && new Uint8Array(bytes);
  }

  /**
   * The names of some hundred tracks, and the number of the first; null on failure.
   * @param {number} around a track's number
   * @returns {Promise<{ first: number, names: string[] } | null>}
   */
  tracks(around) {
    return get(address("tracks", { around: `${around}` }), (reply) => reply.json());
  }

  /** @param {Room} room */
  #open(room) {
    if (this.room && this.room.version !== room.version) location.reload();
    const url = address("channel");
    url.protocol = url.protocol.replace("http", "ws");
    this.#socket = new WebSocket(url);
    this.#socket.onmessage = (event) => this.#receive(room, JSON.parse(event.data));
    this.#socket.onclose = (event) => this.#retry(event.code === TRY_AGAIN_LATER ? "full" : "lost");
    this.#after(SILENCE_MS, () => this.#retry("lost"));
  }

  /**
   * @param {Room} room
   * @param {{ reflected: number, frame: Frame }} message
   */
  #receive(room, { reflected, frame }) {
    this.#unreflected = this.#unreflected.filter((change) => change.number > reflected);
    for (const change of this.#unreflected) overlay(frame, change);
    this.room = room;
    this.frame = frame;
    this.status = "open";
    this.#retryMs = FIRST_RETRY_MS;
    this.#after(SILENCE_MS, () => this.#retry("lost"));
    this.#onChange();
  }

  /** @param {LinkStatus} status */
  #retry(status) {
    if (this.#socket) {
      this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
    }
    this.#socket = null;
    this.#unreflected = [];
    this.#sentCount = 0;
    this.status = status;
    this.#after(this.#retryMs, () => this.connect());
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
    this.#onChange();
  }

  /**
   * Replaces whatever was planned before.
   * @param {number} delayMs
   * @param {() => void} action
   */
  #after(delayMs, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delayMs);
  }

  /**
   * Nothing is kept for later: a change that arrived seconds late would be a surprise.
   * @param {object} message
   */
  #send(message) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return false;
    this.#socket.send(JSON.stringify(message));
    this.#sentCount++;
    return true;
  }

  /**
   * @param {Scope} scope
   * @param {number} index
   * @param {object} set
   */
  #change(scope, index, set) {
    const gesture = this.#gestures.numberFor(`${scope} ${index} ${Object.keys(set)}`);
    if (!this.frame || !this.#send({ gesture, scope, index, set })) return;
    const change = { number: this.#sentCount, scope, index, set };
    this.#unreflected.push(change);
    overlay(this.frame, change);
    this.#onChange();
  }
}
