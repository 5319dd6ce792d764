/** @file The program under test, playing tones on a simulated card, and what that card captured. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const RATE_HZ = 16000;
/** A whole number of periods of every tone that the tests use. */
const WINDOW_FRAMES = 1600;
const TRACK_S = 120;
const PATIENCE_MS = 60000;

export const folder = fs.mkdtempSync(path.join(os.tmpdir(), "wfsmix-page-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));

/** Repeats a check until it stops throwing. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(40)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function assertNear(value, wanted, tolerance) {
  assert.ok(Math.abs(value - wanted) <= tolerance, `${value} is not ${wanted} ± ${tolerance}`);
}

/** As a Sun audio file of 16 bits, which has the simplest header. */
function writeTone(hz) {
  const file = path.join(folder, `${hz}.au`);
  if (fs.existsSync(file)) return file;
  const fields = [0x2e736e64, 24, 2 * TRACK_S * RATE_HZ, 3, RATE_HZ, 1];
  const bytes = Buffer.alloc(fields[1] + fields[2]);
  fields.forEach((field, index) => bytes.writeUInt32BE(field, 4 * index));
  for (let frame = 0; frame < TRACK_S * RATE_HZ; frame++)
    bytes.writeInt16BE(
      Math.round(1000 * Math.sin((2 * Math.PI * hz * frame) / RATE_HZ)),
      fields[1] + 2 * frame,
    );
  fs.writeFileSync(file, bytes);
  return file;
}

/** Each object has a name, hz, x and y. */
export function writeScene(title, objects) {
  const entries = objects.map(
    ({ name, hz, x, y }) =>
      `{ name = ${JSON.stringify(name)}; file = "${writeTone(hz)}"; x = ${x}; y = ${y}; }`,
  );
  const file = path.join(folder, `${title}.cfg`);
  fs.writeFileSync(file, `version = 1;\nobjects = (${entries.join(",")});\n`);
  return file;
}

class Player {
  #process;
  #tape = path.join(fs.mkdtempSync(path.join(folder, "card-")), "tape");
  #channels;

  constructor(words) {
    this.#channels = words.includes("--to") ? 2 : 34;
    const plugin = path.join(process.env.WFSMIX_BUILD, "tests/libsimulated_card.so");
    fs.writeFileSync(
      `${this.#tape}.conf`,
      `pcm_type.simulated { lib "${plugin}" }
       pcm.card { type simulated tape "${this.#tape}" channels ${this.#channels} rate ${RATE_HZ} }`,
    );
    const port = words.includes("--http") ? [] : ["--http", "0"];
    this.#process = spawn(process.env.WFSMIX, ["play", "-D", "card", ...port, ...words], {
      env: { ...process.env, ALSA_CONFIG_PATH: `${this.#tape}.conf` },
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.ended = once(this.#process, "close");
    let said = "";
    this.started = new Promise((resolve, reject) => {
      this.#process.stderr.on("data", (text) => {
        said += text;
        this.address ??= said.match(/http:\S+(?=\n)/)?.[0];
        if (this.address) resolve(this);
      });
      this.ended.then(() => reject(new Error(`the player ended: ${said}`)));
    });
  }

  async stop() {
    this.#process.kill();
    await this.ended;
    fs.rmSync(this.#tape, { force: true });
  }

  async state() {
    return (await fetch(new URL("/api/state", this.address))).json();
  }

  /** The amplitude and phase of a tone in each channel, in the latest sound on the tape. */
  hear(hz) {
    const frameBytes = 4 * this.#channels;
    const first = Math.floor(fs.statSync(this.#tape).size / frameBytes) - WINDOW_FRAMES;
    assert.ok(first >= 0, "the card has played too little");
    const samples = new Float32Array(WINDOW_FRAMES * this.#channels);
    const tape = fs.openSync(this.#tape);
    fs.readSync(tape, samples, 0, samples.byteLength, first * frameBytes);
    fs.closeSync(tape);
    return Array.from({ length: this.#channels }, (_, channel) => {
      let [real, imaginary] = [0, 0];
      for (let frame = 0; frame < WINDOW_FRAMES; frame++) {
        const angle = (2 * Math.PI * hz * frame) / RATE_HZ;
        real += samples[frame * this.#channels + channel] * Math.cos(angle);
        imaginary -= samples[frame * this.#channels + channel] * Math.sin(angle);
      }
      return {
        amplitude: (2 * Math.hypot(real, imaginary)) / WINDOW_FRAMES,
        phase: Math.atan2(imaginary, real),
      };
    });
  }

  loudest(hz) {
    return Math.max(...this.hear(hz).map(({ amplitude }) => amplitude));
  }

  /**
   * Checks that the reference array plays a tone as if from a point: between two speakers, the
   * difference in phase is that of their distances to it. In front of the array, time runs backwards.
   */
  assertPlaysFrom(hz, { x, y }) {
    const heard = this.hear(hz);
    const distance = (channel) => Math.hypot(x - 0.085 * (channel - 16.5), y - 2);
    for (const channel of [10, 16, 22]) {
      assert.ok(heard[channel].amplitude > 1e-5, `channel ${channel + 1} is silent`);
      const turn = heard[channel].phase - heard[channel + 1].phase;
      const laterM = (Math.atan2(Math.sin(turn), Math.cos(turn)) / (2 * Math.PI * hz)) * 343;
      assertNear(laterM, Math.sign(y - 2) * (distance(channel + 1) - distance(channel)), 0.002);
    }
  }
}

/** Plays until the test ends. */
export function play(test, ...words) {
  const player = new Player(words);
  test.after(() => player.stop());
  return player.started;
}
