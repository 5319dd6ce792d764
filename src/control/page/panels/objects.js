/** @file A strip for each object: name, gain, mute and solo. */
/** @import { Link } from "../link.js" */
/** @import { Frame, Part } from "../types.js" */
import { isSilenced, objectColour } from "../appearance.js";
import { button, element, find, instantiate, resizeList, setAttribute, setText } from "../dom.js";
import { decibels, place } from "../format.js";
import { Fader, showLevel } from "../widgets.js";

/**
 * @param {Link} link
 * @param {number} index
 */
function createStrip(link, index) {
  const root = instantiate("#strip-template");
  root.style.setProperty("--colour", objectColour(index));
  setText(element(".number", root), `${index + 1}`);
  const current = () => link.frame?.objects[index];
  const where = element(".where", root);
  const meter = element(".meter", root);
  const mute = button(".mute", () => link.setObject(index, { mute: !current()?.mute }), root);
  const solo = button(".solo", () => link.setObject(index, { solo: !current()?.solo }), root);
  const release = button(".release", () => link.setObject(index, { release: true }), root);
  const gain = new Fader(find(".gain", HTMLInputElement, root), {
    describe: decibels,
    onInput: (gain_db) => link.setObject(index, { gain_db }),
    home: 0,
  });

  const name = find(".name", HTMLInputElement, root);
  let typing = false;
  let serial = NaN;
  name.addEventListener("input", () => (typing = true));
  name.addEventListener("blur", () => {
    if (typing && name.value.trim()) link.setObject(index, { name: name.value.trim() });
    typing = false;
  });
  name.addEventListener("keydown", (event) => {
    if (event.key === "Escape") typing = false;
    if (event.key === "Escape" || (event.key === "Enter" && !event.isComposing)) name.blur();
  });

  /** @param {Frame} frame */
  function show(frame) {
    const object = frame.objects[index];
    if (frame.track.serial !== serial) typing = false; // that name was for another track's object
    serial = frame.track.serial;
    if (!typing && name.value !== object.name) name.value = object.name;
    setAttribute(root, "aria-label", object.name);
    setText(where, object.present ? place(object.position) : "resting");
    setAttribute(mute, "aria-pressed", object.mute);
    setAttribute(solo, "aria-pressed", object.solo);
    release.hidden = !object.moved;
    gain.show(object.gain_db);
    showLevel(meter, object.level_db);
    root.classList.toggle("silenced", isSilenced(object, frame));
  }
  return { root, show };
}

/**
 * @param {Link} link
 * @returns {Part}
 */
export function createObjects(link) {
  const list = element("#strips");
  const emptyNote = element("#no-objects");
  /** @type {ReturnType<typeof createStrip>[]} */
  const strips = [];
  return {
    show(frame) {
      resizeList(strips, frame.objects.length, list, (index) => createStrip(link, index));
      for (const strip of strips) strip.show(frame);
      emptyNote.hidden = strips.length > 0;
    },
  };
}
