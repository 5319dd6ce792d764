/** @file The bar at the top: the card's state, undo, reset, save and the panic mute. */
/** @import { Link } from "../link.js" */
/** @import { Part, Room } from "../types.js" */
import { button, element, setAttribute, setText } from "../dom.js";

const TOAST_MS = 5000;
const CARD_STATES = { starting: "Starting", running: "Playing", lost: "Sound card lost" };

/** @param {Room} room */
function describeTarget({ target, speakers }) {
  const array = `${speakers.length} ${speakers.length === 1 ? "speaker" : "speakers"}`;
  return {
    array,
    binaural: `Headphone preview of ${array}`,
    "binaural-direct": "Headphones",
    stereo: "Stereo remix",
  }[target];
}

/**
 * @param {Link} link
 * @returns {Part}
 */
export function createHeader(link) {
  const card = element("#card");
  const toast = element("#toast");
  let toastTimer = 0;
  let saving = false;

  async function saveScene() {
    if (saving) return;
    saving = true;
    clearTimeout(toastTimer);
    setText(toast, "Saving the scene…");
    try {
      await link.save();
      setText(toast, "The scene is saved.");
    } catch (error) {
      setText(toast, `Not saved: ${error instanceof Error ? error.message : error}`);
    }
    saving = false;
    toastTimer = setTimeout(() => setText(toast, ""), TOAST_MS);
  }

  const undo = button("#undo", () => link.undo());
  const panic = button("#panic", () => link.setPlayer({ panic: !link.frame?.player.panic }));
  button("#reset", () => link.setPlayer({ reset: true }));
  button("#save", saveScene);

  return {
    enter(room) {
      setText(element("#target"), describeTarget(room));
    },
    show({ player, health, can_undo }) {
      const paused = player.pause && health.card === "running";
      setText(card, paused ? "Paused" : CARD_STATES[health.card]);
      setAttribute(card, "data-state", paused ? "paused" : health.card);
      // Not `disabled`, which would take the focus away at the last step.
      setAttribute(undo, "aria-disabled", !can_undo);
      setAttribute(panic, "aria-pressed", player.panic);
    },
  };
}
