/** @file Chromium, and what a hand does in it. */
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const { chromium } = createRequire(new URL("../../../tools/node/", import.meta.url))(
  "playwright-core",
);

export const DESK = { viewport: { width: 1280, height: 720 } };
export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };

export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  chromiumSandbox: process.getuid() !== 0,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});

/** The test fails if the page throws, breaks its own security policy or calls another server. */
export async function openPage(test, player, device = DESK) {
  // With reduced motion the view jumps, so a marker never slides away under the pointer.
  const context = await browser.newContext({ reducedMotion: "reduce", ...device });
  context.setDefaultTimeout(60000);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (new URL(request.url()).host !== new URL(player.address).host) faults.push(request.url());
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(player.address);
  await page.locator("body[data-link=open] .marker").first().waitFor();
  return page;
}

export const markerOf = (page, name) => page.getByRole("button", { name: `${name},` });
export const stripOf = (page, name) => page.getByRole("group", { name });
export const buttonOf = (within, name) => within.getByRole("button", { name, exact: true });

export async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

/** Presses at the first point and lets go at the last. */
export async function drag(page, first, ...rest) {
  await page.mouse.move(first.x, first.y);
  await page.mouse.down();
  for (const { x, y } of rest) await page.mouse.move(x, y, { steps: 3 });
  await page.mouse.up();
}

/** Each finger is a pair of points. */
export async function dragFingers(page, ...fingers) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, touchPoints) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  const at = (share) =>
    fingers.map(([from, to], id) => ({
      id,
      x: from.x + share * (to.x - from.x),
      y: from.y + share * (to.y - from.y),
    }));
  await touch("touchStart", at(0));
  for (const share of [0.3, 0.6, 1]) await touch("touchMove", at(share));
  await touch("touchEnd", []);
}

/** Metres to the window's pixels, from where the page shows two objects at known places. */
export async function mapOfRoom(page, left, right) {
  const [from, to] = [
    await centreOf(markerOf(page, left.name)),
    await centreOf(markerOf(page, right.name)),
  ];
  const scale = (to.x - from.x) / (right.x - left.x);
  return ({ x, y }) => ({ x: from.x + scale * (x - left.x), y: from.y - scale * (y - left.y) });
}
