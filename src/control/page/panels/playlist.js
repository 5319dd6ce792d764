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
  let shown = 0;
  let listed = "";

  /**
   * @param {string} name
   * @param {number} number
   */
  function createRow(name, number) {
    const row = instantiate("#track-template");
    setText(element(".number", row), `${number}`);
    setText(element(".name", row), name);
    button(".track", () => link.setPlayer({ track: number }), row);
    return row;
  }

  /** @param {number} number a long playlist is listed only around this track */
  async function showTrack(number) {
    shown = number;
    const part = await link.tracks(number);
    if (!part || shown !== number) return;
    if (JSON.stringify(part) !== listed)
      list.replaceChildren(...part.names.map((name, index) => createRow(name, part.first + index)));
    listed = JSON.stringify(part);
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    list.children[number - part.first].firstElementChild?.setAttribute("aria-current", "true");
    scrollToCurrent();
  }

  function scrollToCurrent() {
    const row = list.querySelector("[aria-current]")?.parentElement;
    if (row) list.scrollTop = row.offsetTop - (list.clientHeight - row.offsetHeight) / 2;
  }

  // On a phone the list has no size until its tab is chosen.
  new ResizeObserver(scrollToCurrent).observe(list);

  return {
    enter() {
      shown = 0;
    },
    show({ player, track }) {
      if (player.track !== shown) showTrack(player.track);
      showTransition(player.transition);
      setAttribute(overlap.input, "max", track.max_transition_s);
      overlap.input.disabled = player.transition === "gapless";
      overlap.show(player.transition_time);
    },
  };
}
