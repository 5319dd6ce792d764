/** @file The whole scene: up-mix or plain stereo, ambience, width and master level. */
/** @import { Link } from "../link.js" */
/** @import { Part } from "../types.js" */
import { find } from "../dom.js";
import { decibels } from "../format.js";
import { Fader, segments } from "../widgets.js";

/**
 * @param {Link} link
 * @returns {Part}
 */
export function createScene(link) {
  const showMode = segments("#mode", (mode) => link.setPlayer({ stereo: mode === "stereo" }));
  const ambience = new Fader(find("#ambience", HTMLInputElement), {
    describe: decibels,
    onInput: (value) => link.setPlayer({ ambience: value }),
    home: 0,
  });
  const width = new Fader(find("#width", HTMLInputElement), {
    describe: (value) => `±${Math.round(value)}°`,
    onInput: (value) => link.setPlayer({ width: value }),
  });
  const master = new Fader(find("#master", HTMLInputElement), {
    describe: decibels,
    onInput: (value) => link.setPlayer({ master: value }),
  });
  return {
    show({ player, track }) {
      showMode(player.stereo ? "stereo" : "upmix");
      ambience.input.disabled = !track.has_ambience;
      ambience.show(player.ambience);
      width.show(player.width);
      master.show(player.master);
    },
  };
}
