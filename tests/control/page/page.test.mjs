/** @file The page as a user works it, judged by the sound that the card captures. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import {
  browser,
  buttonOf,
  centreOf,
  DESK,
  drag,
  dragFingers,
  mapOfRoom,
  markerOf,
  openPage,
  PHONE,
  stripOf,
} from "./browser.mjs";
import { assertNear, eventually, folder, play, writeScene } from "./player.mjs";

const FLUTE = { name: "Flute", hz: 500, x: -2, y: 6 };
const OBOE = { name: "Oboe", hz: 800, x: 2, y: 6 };
const HORN = { name: "Horn", hz: 300, x: 0, y: 5 };
const DUET = writeScene("Duet", [FLUTE, OBOE]);
const SOLO = writeScene("Solo", [HORN]);
const SILENT = 1e-6;
const SOUNDING = 1e-4;

after(() => browser.close());

test("dragging an object moves its sound, and one undo takes the whole drag back", async (t) => {
  const player = await play(t, DUET);
  const page = await openPage(t, player, { ...DESK, reducedMotion: "no-preference" });
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));
  await page.getByText("Out of reach", { exact: true }).waitFor();
  const pixelsOf = await mapOfRoom(page, FLUTE, OBOE);
  const goal = { x: 1, y: 4 };

  await drag(page, pixelsOf(FLUTE), pixelsOf({ x: -1, y: 3 }), pixelsOf(goal));
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, goal));
  await eventually(() => player.assertPlaysFrom(OBOE.hz, OBOE));

  await buttonOf(page, "Undo").click();
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));
  await page.locator("#undo[aria-disabled=true]").waitFor();

  await drag(page, pixelsOf(FLUTE), pixelsOf({ x: -3, y: 2.5 }));
  await markerOf(page, "Flute").getByText("out of reach").waitFor({ state: "attached" });
});

test("on a phone two fingers drag two objects, and every panel fits and has its labels", async (t) => {
  const player = await play(t, DUET, SOLO);
  const page = await openPage(t, player, PHONE);
  const pixelsOf = await mapOfRoom(page, FLUTE, OBOE);
  const goals = [
    { x: 1, y: 5 },
    { x: -1, y: 4 },
  ];
  await dragFingers(page, [FLUTE, goals[0]].map(pixelsOf), [OBOE, goals[1]].map(pixelsOf));
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, goals[0]));
  await eventually(() => player.assertPlaysFrom(OBOE.hz, goals[1]));

  // The flute's marker now lies half under the oboe's, and a finger on it must still get the flute.
  const beside = { x: goals[0].x + 0.3, y: goals[0].y };
  await dragFingers(page, [goals[1], beside].map(pixelsOf));
  await eventually(() => player.assertPlaysFrom(OBOE.hz, beside));
  await dragFingers(page, [goals[0], goals[1]].map(pixelsOf));
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, goals[1]));

  for (const tab of await page.getByRole("navigation").getByRole("button").all()) {
    await tab.tap();
    const panel = page.locator(`#${await tab.getAttribute("aria-controls")}`);
    assert.ok(await panel.isVisible());
    assert.equal(await panel.evaluate((shown) => shown.scrollWidth - shown.clientWidth), 0);
    const unnamed = /^\s*- (button|slider|radio|combobox|textbox|img)\b(?! ")/m;
    assert.doesNotMatch(await page.locator("#app").ariaSnapshot(), unnamed);
  }
});

test("the keyboard moves, solos and mutes", async (t) => {
  const player = await play(t, DUET);
  const page = await openPage(t, player);
  await markerOf(page, "Flute").focus();
  for (const key of [
    "Tab",
    "Shift+ArrowLeft",
    "Shift+ArrowLeft",
    "ArrowLeft",
    "Shift+ArrowDown",
    "s",
  ])
    await page.keyboard.press(key);
  await eventually(() => player.assertPlaysFrom(OBOE.hz, { x: -0.1, y: 5 }));
  await eventually(() => assert.ok(player.loudest(FLUTE.hz) < SILENT));
  await page.keyboard.press("Control+z");
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));

  await page.keyboard.press("Escape");
  await eventually(() => assert.equal(player.loudest(OBOE.hz), 0));
  await page.getByText("All sound is muted").waitFor();
});

test("turning the knob rearranges the sound, and the sweep turns it on", async (t) => {
  const player = await play(t, DUET);
  const page = await openPage(t, player);
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));
  const dial = page.getByRole("slider", { name: "Arrangement knob" });
  const turned = async () => Number(await dial.getAttribute("aria-valuenow"));
  const { x, y } = await centreOf(dial.locator(".cap"));
  // Half a turn is two thirds of its travel.
  await drag(page, { x: x - 50, y }, { x, y: y - 50 }, { x: x + 50, y });
  await eventually(async () => assertNear(await turned(), 67, 1));
  await eventually(async () => {
    const [flute] = (await player.state()).objects;
    assert.ok(Math.hypot(flute.x - FLUTE.x, flute.y - FLUTE.y) > 0.5, "the flute has not moved");
    assert.ok(player.loudest(FLUTE.hz) > SOUNDING);
    assert.throws(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));
  });

  await page.getByRole("combobox").selectOption("30");
  await buttonOf(page, "Sweep").click();
  await eventually(async () => assert.ok(Math.abs((await turned()) - 67) > 1));
  await buttonOf(page, "As mixed").click();
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));
});

test("skipping slides to the next track, and the playlist leads back", async (t) => {
  const player = await play(t, DUET, SOLO, "--transition-time", "0.5");
  const page = await openPage(t, player);
  await page.getByRole("radio", { name: "Slide" }).check();
  await buttonOf(page, "Next track").click();
  await eventually(() => player.assertPlaysFrom(HORN.hz, HORN));
  await eventually(() => assert.ok(player.loudest(FLUTE.hz) < SILENT));
  await page.getByText("Track 2 of 2").waitFor();
  assert.deepEqual(await page.locator(".marker .name").allTextContents(), ["Horn"]);
  assert.ok(await page.getByRole("radio", { name: "Slide" }).isChecked());

  await buttonOf(page, "1 Duet").click();
  await eventually(() => player.assertPlaysFrom(FLUTE.hz, FLUTE));
  await page.getByRole("slider", { name: "Time in the track" }).fill("100");
  await buttonOf(page, "Pause").click();
  await eventually(async () => {
    const { track } = await player.state();
    assert.ok(track.paused && track.time_s >= 100);
  });
});

test("two pages keep in step, and hostile names stay text on both", async (t) => {
  const markup = `<img src=x onerror="window.ran=1">`;
  const player = await play(t, writeScene(markup, [{ ...FLUTE, name: markup }, OBOE]));
  const [desk, phone] = [await openPage(t, player), await openPage(t, player, PHONE)];
  const typed = `</span><script>window.ran=1</script>`;
  await stripOf(desk, "Oboe").getByRole("textbox").fill(typed);
  await desk.keyboard.press("Enter");
  await stripOf(phone, typed).getByRole("slider").fill("-6");
  await stripOf(desk, typed).getByText("−6.0 dB").waitFor();
  await buttonOf(stripOf(desk, markup), "Mute").click();
  await stripOf(phone, markup).getByRole("button", { name: "Mute", pressed: true }).waitFor();

  for (const page of [desk, phone]) {
    assert.deepEqual(await page.locator(".marker .name").allTextContents(), [markup, typed]);
    assert.equal(await page.locator("#title").textContent(), markup);
    assert.equal(await page.locator(".track .name").textContent(), markup);
    assert.equal(await page.locator("main img, main script").count(), 0);
    assert.equal(await page.evaluate(() => window.ran), undefined);
  }
});

test("the page comes back after a restart, and says so if its token is no longer good", async (t) => {
  const token = ["--http-token", "the-first-token-of-two"];
  const first = await play(t, DUET, ...token);
  const page = await openPage(t, first);
  const port = ["--http", new URL(first.address).port];
  await first.stop();
  await page.getByText("The player does not answer").waitFor();

  const second = await play(t, SOLO, ...port, ...token);
  await buttonOf(stripOf(page, "Horn"), "Mute").click();
  await eventually(() => assert.ok(second.loudest(HORN.hz) < SILENT));
  await second.stop();

  await play(t, SOLO, ...port, "--http-token", "the-second-token-of-two");
  await page.getByText("The player has a new token").waitFor();
});

test("the listener walks among sources that lie all round, and turns", async (t) => {
  const [left, right] = [
    { ...FLUTE, hz: 3000, x: -2, y: -2 },
    { ...OBOE, x: 3, y: 1 },
  ];
  const player = await play(t, writeScene("Room", [left, right]), "--to", "binaural-direct");
  const page = await openPage(t, player);
  const assertLouderIn = (ear) => {
    const ears = player.hear(left.hz).map(({ amplitude }) => amplitude);
    assert.ok(ears[ear] > 1.5 * ears[1 - ear], `the ears get ${ears}`);
  };
  await eventually(() => assertLouderIn(0));
  const pixelsOf = await mapOfRoom(page, left, right);

  const beyond = pixelsOf({ x: -3, y: -1.5 });
  await drag(page, pixelsOf({ x: 0, y: 0 }), beyond);
  await eventually(() => assertLouderIn(1));
  const handle = page.getByRole("slider", { name: "Listener's direction" });
  await drag(page, await centreOf(handle), { x: beyond.x, y: beyond.y + 40 });
  await eventually(() => assertLouderIn(0));
});

test("a speaker can be muted and tested, and the scene saved", async (t) => {
  const saved = path.join(folder, "saved");
  const player = await play(t, SOLO, "--save", saved);
  const page = await openPage(t, player);
  const output = page.getByRole("region", { name: "Output" });
  await output.getByRole("radio", { name: "Speaker 17", exact: true }).check();
  await buttonOf(output, "Mute").click();
  await eventually(() => {
    const heard = player.hear(HORN.hz);
    assert.ok(heard[16].amplitude < SILENT && heard[17].amplitude > SOUNDING);
  });

  await buttonOf(stripOf(page, "Horn"), "Mute").click();
  await output.getByRole("radio", { name: "Speaker 3", exact: true }).check();
  await eventually(async () => {
    await buttonOf(output, "Test").click();
    const heard = player.hear(1000);
    assert.ok(heard[2].amplitude > SOUNDING && heard[3].amplitude < SILENT);
  });

  await buttonOf(page, "Save").click();
  await page.getByText("The scene is saved").waitFor();
  assert.match(fs.readFileSync(path.join(saved, "scene.cfg"), "utf8"), /mute = true/);
});
