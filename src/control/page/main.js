/** @file Puts the page together, and shows each frame from the player on every part of it. */
/** @import { Part, Room } from "./types.js" */
import { element, setText } from "./dom.js";
import { Link } from "./link.js";
import { createHeader } from "./panels/header.js";
import { createKnob } from "./panels/knob.js";
import { createObjects } from "./panels/objects.js";
import { createOutput } from "./panels/output.js";
import { createPlaylist } from "./panels/playlist.js";
import { createScene } from "./panels/scene.js";
import { createTransport } from "./panels/transport.js";
import { installShortcuts } from "./shortcuts.js";
import { Stage } from "./stage/stage.js";

const LINK_MESSAGES = {
  connecting: "Connecting to the player…",
  open: "",
  lost: "The player does not answer. Trying again…",
  refused: "The player has a new token. Open the address that it printed.",
  full: "Too many pages are open on this player. Waiting for one to close…",
};

/** On a screen too small for all panels at once, tabs choose one. */
function installTabs() {
  const tabs = [...element("#tabs").querySelectorAll("button")];
  for (const chosen of tabs) {
    chosen.addEventListener("click", () => {
      for (const tab of tabs) {
        tab.setAttribute("aria-current", `${tab === chosen}`);
        element(`#${tab.getAttribute("aria-controls")}`).classList.toggle("chosen", tab === chosen);
      }
    });
  }
}

const app = element("#app");
const banner = element("#link");
/** @type {Room | null} */
let shownRoom = null;
let scheduled = false;

function show() {
  scheduled = false;
  const { room, frame, status } = link;
  if (document.body.dataset.link !== status) {
    document.body.dataset.link = status;
    app.inert = status !== "open";
    setText(banner, LINK_MESSAGES[status]);
  }
  if (!room || !frame) return;
  if (room !== shownRoom) for (const part of parts) part.enter?.(room);
  shownRoom = room;
  for (const part of parts) part.show(frame, room);
}

function scheduleShow() {
  if (!scheduled) requestAnimationFrame(show);
  scheduled = true;
}

const link = new Link(scheduleShow);
const output = createOutput(link);
/** @type {Part[]} */
const parts = [
  output,
  new Stage(link, output.chosenSpeaker, scheduleShow),
  createHeader(link),
  createObjects(link),
  createScene(link),
  createKnob(link),
  createPlaylist(link),
  createTransport(link),
];
installTabs();
installShortcuts(link);
link.connect();
