/** @file The list of tracks, and the transition between them. */
/** @import { Link } from "../link.js" */
/** @import { Part } from "../types.js" */
import { button, element, find, instantiate, setAttribute, setText } from "../dom.js";
import { Fader, segments } from "../widgets.js";

/**
 * @param {Link} link
 * @returns {Part}
 */
export function createPlaylist(link) {
  const list = element("#tracks");
  const showTransition = segments("#transition", (transition) => link.setPlayer({ transition }));
  const overlap = new Fader(find("#transition-time", HTMLInputElement), {
    describe: (seconds) => `${seconds.toFixed(1)} s`,
    onInput: (transition_time) => link.setPlayer({ transition_time }),
  });
  /** @type {HTMLElement[]} */
  let tracks = [];
  /** @type {HTMLElement | undefined} */
  let current;

  /**
   * @param {string} name
   * @param {number} index
   */
  function addTrack(name, index) {
    const row = list.appendChild(instantiate("#track-template"));
    setText(element(".number", row), `${index + 1}`);
    setText(element(".name", row), name);
    return button(".track", () => link.setPlayer({ track: index + 1 }), row);
  }

  /** @param {HTMLElement | undefined} track */
  function markCurrent(track) {
    if (track === current) return;
    current?.removeAttribute("aria-current");
    current = track;
    current?.setAttribute("aria-current", "true");
    const row = current?.parentElement;
    if (row) list.scrollTop = row.offsetTop - (list.clientHeight - row.offsetHeight) / 2;
  }

  return {
    enter(room) {
      list.replaceChildren();
      tracks = room.tracks.map(addTrack);
    },
    show({ player, track }) {
      markCurrent(tracks[player.track - 1]);
      showTransition(player.transition);
      setAttribute(overlap.input, "max", track.max_transition_s);
      overlap.input.disabled = player.transition === "gapless";
      overlap.show(player.transition_time);
    },
  };
}
