/** The page as a whole. */
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Tests } from './session';

export const pageTests: Tests = {
  'page: is one file under 3 MB, whose policy refuses any request': async ({ page }) => {
    assert(statSync(join(build, 'nordisk.html')).size < 3_000_000);
    const policy = await page.locator('meta[http-equiv]').getAttribute('content');
    assert.match(policy ?? '', /^default-src 'none';/);
    assert.doesNotMatch(policy ?? '', /connect-src|http|\*/);
  },

  "page: every view fits a phone's width": async (user) => {
    await user.page.setViewportSize({ width: 360, height: 740 });
    await user.press('Boot the demo');
    await user.see('True speed');
    for (const button of [
      'Pause',
      'Disks',
      'AURORA.ASM',
      'Sector map',
      'EPROMs',
      'Try a disk of ours',
      'HRU II',
    ]) {
      await user.press(button);
      await user.page.locator('.progress').waitFor({ state: 'detached' });
      assert.equal(
        await user.page.evaluate(() => document.documentElement.scrollWidth),
        360,
        button,
      );
    }
  },

  'page: follows the system in light or dark, and remembers another choice': async (user) => {
    const paper = (): Promise<string> =>
      user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await paper();
    await user.page.emulateMedia({ colorScheme: 'dark' });
    assert.notEqual(await paper(), light);
    await user.press('Light or dark');
    await user.load();
    assert.equal(await paper(), light);
  },
};
