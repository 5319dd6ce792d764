/** @file The output's health, a meter for each speaker, and muting or testing one of them. */
/** @import { Link } from "../link.js" */
/** @import { Health, Part, Speaker } from "../types.js" */
import { button, element, find, instantiate, setAttribute, setText } from "../dom.js";
import { decibels } from "../format.js";
import { showLevel } from "../widgets.js";

/** From here on, underruns are likely. */
const HIGH_LOAD = 0.8;
const AUDIBLE_LIMITING_DB = 0.1;

/** @param {Speaker} speaker */
const nameOf = (speaker) => `${speaker.subwoofer ? "Subwoofer" : "Speaker"} ${speaker.channel}`;

/**
 * @param {string} selector
 * @param {string} text
 * @param {boolean} warning
 */
function showFigure(selector, text, warning) {
  const figure = element(selector);
  setText(figure, text);
  figure.classList.toggle("warning", warning);
}

/** @param {Health} health */
function showHealth({ load, underruns, limiting_db }) {
  const limiting = limiting_db >= AUDIBLE_LIMITING_DB;
  showFigure("#load", `${Math.round(100 * load)} %`, load >= HIGH_LOAD);
  showFigure("#underruns", `${underruns}`, underruns > 0);
  showFigure("#limiting", limiting ? decibels(-limiting_db) : "idle", limiting);
}

/**
 * @param {Link} link
 * @returns {Part & { chosenSpeaker: () => number }} which is -1 unless the user is working on one
 */
export function createOutput(link) {
  const panel = element("#output-panel");
  const bank = element("#speakers");
  const name = element("#speaker-name");
  const ears = [...element("#ears").querySelectorAll("span")].filter((span) =>
    span.matches(".meter"),
  );
  let chosen = 0;
  const isMuted = () => Boolean(link.frame?.speakers[chosen]?.mute);
  const mute = button("#speaker-mute", () => link.setSpeaker(chosen, { mute: !isMuted() }));
  button("#speaker-test", () => link.setSpeaker(chosen, { test: true }));
  /** @type {ReturnType<typeof addCell>[]} */
  let cells = [];

  /**
   * @param {Speaker} speaker
   * @param {number} index
   */
  function addCell(speaker, index) {
    const root = bank.appendChild(instantiate("#speaker-template"));
    const input = find("input", HTMLInputElement, root);
    input.checked = index === chosen;
    input.addEventListener("input", () => (chosen = index));
    setText(element(".channel", root), `${speaker.channel}`);
    return { root, input, meter: element(".meter", root) };
  }

  return {
    chosenSpeaker: () => (panel.matches(":focus-within, :hover") ? chosen : -1),
    enter(room) {
      if (chosen >= room.speakers.length) chosen = 0;
      setAttribute(panel, "data-target", room.target);
      bank.replaceChildren();
      cells = room.speakers.map(addCell);
    },
    show(frame, room) {
      showHealth(frame.health);
      if (room.target !== "array")
        ears.forEach((ear, side) => showLevel(ear, frame.levels_db[side]));
      room.speakers.forEach((speaker, index) => {
        const { root, input, meter } = cells[index];
        const muted = frame.speakers[index].mute;
        root.classList.toggle("muted", muted);
        setAttribute(input, "aria-label", `${nameOf(speaker)}${muted ? ", muted" : ""}`);
        if (room.target === "array") showLevel(meter, frame.levels_db[speaker.channel - 1]);
        if (index === chosen) setText(name, nameOf(speaker));
      });
      setAttribute(mute, "aria-pressed", isMuted());
    },
  };
}
