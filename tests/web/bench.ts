/** Prints the page's milliseconds until it is ready, and the Kontiki's speed: the median of five. */
import { setTimeout as sleep } from 'node:timers/promises';
import { launch, Session } from './session';

const ROUNDS = 5;

async function median(measure: () => Promise<number>): Promise<number> {
  const values = [];
  for (let round = 0; round < ROUNDS; round++) values.push(await measure());
  return values.sort((left, right) => left - right)[ROUNDS >> 1] ?? NaN;
}

const browser = await launch();

const ready = await median(async () => {
  const user = new Session(await browser.newPage(), '.');
  const milliseconds = await user.load();
  await user.page.close();
  return milliseconds;
});

const user = new Session(await browser.newPage(), '.');
await user.load();
await user.press('Boot the demo');
await user.press('Full speed');
await sleep(1500);
const speed = await median(async () => {
  await sleep(1100);
  return parseFloat(await user.page.locator('.pace').innerText());
});

await browser.close();
console.log(ready, speed);
