/** @file What the player sends, as control/web/views.c writes it. Metres: x right, y front. */

/** @typedef {[number, number]} Point */

/**
 * @typedef {object} Speaker
 * @property {number} channel
 * @property {Point} position
 * @property {number} facing the azimuth that it points to, in degrees
 * @property {boolean} subwoofer
 */

/**
 * What stays the same while the player runs.
 * @typedef {object} Room
 * @property {string} version
 * @property {"array" | "binaural" | "binaural-direct" | "stereo"} target
 * @property {Speaker[]} speakers none for a target that uses no array
 * @property {Point} audience its width and depth
 * @property {number} track_count
 * @property {number} knob_stops
 */

/**
 * @typedef {object} SceneObject
 * @property {string} name
 * @property {Point} position where it was asked to be
 * @property {Point} rendered the nearest position in reach
 * @property {boolean} out_of_reach
 * @property {number} gain_db
 * @property {number} distance_db the gain that its distance adds
 * @property {boolean} mute
 * @property {boolean} solo
 * @property {boolean} plane
 * @property {boolean} moved
 * @property {boolean} present an up-mixed object may be absent from a section
 * @property {number} level_db
 */

/**
 * The parameters of control/parameters.c.
 * @typedef {object} Parameters
 * @property {boolean} pause
 * @property {number} track from 1
 * @property {number} time
 * @property {string} transition
 * @property {number} transition_time
 * @property {number} master
 * @property {boolean} panic
 * @property {number} knob negative while off
 * @property {number} sweep seconds from end to end; 0 while off
 * @property {number} ambience
 * @property {number} width
 * @property {boolean} stereo
 * @property {Point} listener
 * @property {number} yaw
 */

/**
 * @typedef {object} Track
 * @property {number} serial changes when the objects become those of another track
 * @property {string} title
 * @property {number} duration_s negative if unknown
 * @property {boolean} seekable
 * @property {boolean} has_ambience
 * @property {number} distance_m the scene's reference
 * @property {number} max_transition_s
 */

/**
 * @typedef {object} Health
 * @property {"starting" | "running" | "lost"} card
 * @property {number} load
 * @property {number} underruns
 * @property {number} limiting_db
 */

/**
 * @typedef {object} Frame
 * @property {Parameters} player
 * @property {Track} track
 * @property {SceneObject[]} objects
 * @property {{mute: boolean}[]} speakers
 * @property {number[]} levels_db of each output channel
 * @property {Health} health
 * @property {boolean} can_undo
 */

/**
 * A part of the page.
 * @typedef {object} Part
 * @property {(room: Room) => void} [enter] after each connection, before its first frame
 * @property {(frame: Frame, room: Room) => void} show
 */

export {};
