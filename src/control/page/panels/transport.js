/** @file What is playing: title, pause, next, previous and the time line. */
/** @import { Link } from "../link.js" */
/** @import { Part } from "../types.js" */
import { button, element, find, setAttribute, setText } from "../dom.js";
import { clock } from "../format.js";
import { showRange } from "../widgets.js";

/**
 * @param {Link} link
 * @returns {Part}
 */
export function createTransport(link) {
  const [title, place, elapsed, duration] = ["#title", "#place", "#elapsed", "#duration"].map(
    (id) => element(id),
  );
  const pause = button("#pause", () => link.setPlayer({ pause: !link.frame?.player.pause }));
  const pauseIcon = find("#pause-icon", SVGElement);
  const next = button("#next", () => link.setPlayer({ next: true }));
  button("#previous", () => link.setPlayer({ previous: true }));

  // A seek restarts the analysis, so it is sent only when the thumb is let go.
  const time = find("#time", HTMLInputElement);
  let scrubbing = false;
  time.addEventListener("input", () => (scrubbing = true));
  time.addEventListener("change", () => link.setPlayer({ time: time.valueAsNumber }));
  for (const ending of ["change", "blur", "pointercancel"])
    time.addEventListener(ending, () => (scrubbing = false));
  time.addEventListener("pointerup", () => setTimeout(() => (scrubbing = false)));

  return {
    enter(room) {
      next.disabled = room.track_count < 2;
    },
    show({ player, track }, room) {
      const known = track.duration_s >= 0;
      const seconds = scrubbing ? time.valueAsNumber : Math.floor(player.time);
      if (title.textContent !== track.title) document.title = `${track.title} · wfsmix`;
      setText(title, track.title);
      setText(place, room.track_count > 1 ? `Track ${player.track} of ${room.track_count}` : "");
      setAttribute(pause, "aria-label", player.pause ? "Play" : "Pause");
      setAttribute(pauseIcon, "href", player.pause ? "#i-play" : "#i-pause");
      time.disabled = !track.seekable || !known;
      setAttribute(time, "max", known ? Math.floor(track.duration_s) : 0);
      showRange(time, seconds, clock(seconds));
      setText(elapsed, clock(seconds));
      setText(duration, known ? clock(track.duration_s) : "live");
    },
  };
}
