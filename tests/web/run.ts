/** Runs the page's tests: run.ts BUILD [WORD], from the top of the tree. WORD picks by name. */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chipTests } from './chips';
import { diskTests } from './disks';
import { machineTests } from './machines';
import { pageTests } from './page';
import { launch, Session, Skip, wanted } from './session';

const tests = Object.entries({ ...pageTests, ...diskTests, ...machineTests, ...chipTests });
const browser = await launch();
let [passed, failed, skipped] = [0, 0, 0];

for (const [name, test] of tests.filter(([name]) => name.includes(wanted))) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const session = new Session(page, mkdtempSync(join(tmpdir(), 'nordisk-web-')));
  try {
    await session.load();
    await test(session);
    assert.deepEqual(session.faults, []);
    console.log(`ok       ${name}`);
    passed++;
  } catch (thrown) {
    if (thrown instanceof Skip && process.env.NORDISK_NO_SKIPS === undefined) {
      console.log(`skipped  ${name}: ${thrown.message}`);
      skipped++;
    } else {
      const messages = await page.locator('.message').allTextContents();
      console.log(
        `FAILED   ${name}\n${[String(thrown), ...session.faults, ...messages].join('\n')}`,
      );
      failed++;
    }
  }
  await page.close();
  rmSync(session.folder, { recursive: true });
}

await browser.close();
console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
process.exitCode = failed > 0 ? 1 : 0;
