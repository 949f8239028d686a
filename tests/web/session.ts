/** A user at the page in headless Chromium, with the programs at hand to check what it gives. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';

export const PATIENCE_MILLISECONDS = 30_000;
export const [build = 'build', wanted = ''] = process.argv.slice(2);

const corpus = resolve(process.env.NORDISK_CORPUS ?? '../shared/corpus');

export type Tests = Record<string, (session: Session) => Promise<void>>;

export class Skip extends Error {}

export function fromCorpus(path: string): string {
  if (!existsSync(corpus)) throw new Skip('it needs the corpus');
  return join(corpus, path);
}

export function launch(): Promise<Browser> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
    .find(existsSync);
  assert(executablePath, "there is no chromium on PATH; 'make setup web-test' installs it");
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** Tries until the check holds. */
export async function eventually(check: () => Promise<void>): Promise<void> {
  for (const end = Date.now() + PATIENCE_MILLISECONDS; Date.now() < end;) {
    try {
      await check();
      return;
    } catch (thrown) {
      if (!(thrown instanceof assert.AssertionError)) throw thrown;
    }
    await sleep(100);
  }
  await check();
}

export class Session {
  /** Requests and errors, of which there must be none. */
  readonly faults: string[] = [];
  private readonly url = pathToFileURL(join(build, 'nordisk.html')).href;

  constructor(
    readonly page: Page,
    readonly folder: string,
  ) {
    page.setDefaultTimeout(PATIENCE_MILLISECONDS);
    page.context().on('request', (request) => {
      const url = request.url();
      if (url !== this.url && !/^(blob|data):/.test(url)) this.faults.push(`request: ${url}`);
    });
    page.on('pageerror', (error) => this.faults.push(`exception: ${error.message}`));
    page.on('console', (message) => {
      if (message.type() === 'error') this.faults.push(`console: ${message.text()}`);
    });
  }

  /** Gives the milliseconds until the page was ready. */
  async load(): Promise<number> {
    await this.page.goto(this.url);
    return this.page.evaluate(
      () =>
        new Promise<number>((ready) => {
          new PerformanceObserver((marks) =>
            ready(marks.getEntries()[0]?.startTime ?? NaN),
          ).observe({
            type: 'mark',
            buffered: true,
          });
        }),
    );
  }

  /** Runs shell commands in the test's folder. Throws if one fails. */
  shell(script: string): string {
    const PATH = `${join(build, 'bin')}${delimiter}${process.env.PATH ?? ''}`;
    return execFileSync('bash', ['-euo', 'pipefail', '-c', script], {
      cwd: this.folder,
      env: { PATH, LC_ALL: 'C.UTF-8', ROOT: process.cwd(), XDG_DATA_HOME: this.folder },
      encoding: 'utf8',
      stdio: 'pipe',
    });
  }

  read(name: string): Buffer {
    return readFileSync(resolve(this.folder, name));
  }

  write(name: string, content: string | Uint8Array): void {
    writeFileSync(resolve(this.folder, name), content);
  }

  /** The open dialog, or else the page. */
  private async front(): Promise<Locator> {
    const dialog = this.page.locator('dialog');
    return (await dialog.count()) > 0 ? dialog : this.page.locator('body');
  }

  async press(name: string): Promise<void> {
    await (await this.front()).getByRole('button', { name, exact: true }).first().click();
  }

  /** Presses a button that closes the dialog. */
  async submit(name: string): Promise<void> {
    await this.press(name);
    await this.page.locator('dialog').waitFor({ state: 'detached' });
  }

  field(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  async see(text: string | RegExp): Promise<void> {
    await this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** Presses a button that asks for files. */
  async give(button: string, ...names: string[]): Promise<void> {
    const [chooser] = await Promise.all([
      this.page.waitForEvent('filechooser'),
      this.press(button),
    ]);
    await chooser.setFiles(names.map((name) => resolve(this.folder, name)));
  }

  async open(name: string, shownAs = name): Promise<void> {
    await this.give('Open files', name);
    await this.page.getByRole('heading', { name: shownAs, exact: true }).waitFor();
  }

  /** Presses a button that downloads. The file lands in got/, and its path is returned. */
  async receive(button: string): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.press(button)]);
    const path = join('got', download.suggestedFilename());
    await download.saveAs(join(this.folder, path));
    return path;
  }

  /** With no extension, as it is. */
  async receiveDisk(extension = ''): Promise<string> {
    await this.press('Download disk');
    await this.field('Container').selectOption(extension);
    const path = await this.receive('Download');
    await this.page.locator('dialog').waitFor({ state: 'detached' });
    return path;
  }

  async seeFiles(...names: string[]): Promise<void> {
    await eventually(async () => {
      assert.deepEqual(await this.page.locator('td.name').allTextContents(), names);
    });
  }

  async seeOnScreen(text: RegExp): Promise<void> {
    await eventually(async () => {
      await this.press('Screen as text');
      const screen = await this.page.locator('dialog pre').textContent();
      await this.submit('Cancel');
      assert.match(screen ?? '', text);
    });
  }

  warnsOnLeaving(): Promise<boolean> {
    return this.page.evaluate(
      () => !dispatchEvent(new Event('beforeunload', { cancelable: true })),
    );
  }
}
