/** A worker: it does the page's jobs one after another, so that the page itself never waits. */
import { Failure, type Progress, type Tables, type WayOut } from '../model';
import { buildSet, loadHru2, paintHru2 } from './chips';
import { call, start } from './core';
import * as disks from './disks';
import { describe, forgetImages, writableCopy } from './images';
import { takeIn } from './intake';
import * as machine from './machine';
import { zip } from './packing';

const jobs = {
  tables: (): Tables => call<Tables>('tables'),
  takeIn,
  describe,
  writableCopy,
  zip,
  buildSet,
  loadHru2,
  paintHru2,
  ...disks,
  ...machine,
};

export type Jobs = typeof jobs;

export interface Request {
  job: keyof Jobs;
  args: unknown[];
}

/** A request gets any number of the first, and then one of the others. */
export type Answer =
  { progress: Progress } | { result: unknown } | { failure: string; wayOut: WayOut | null };

function answer(message: Answer): void {
  postMessage(message);
}

async function serve({ job, args }: Request): Promise<void> {
  try {
    if (await start((progress) => answer({ progress }))) {
      forgetImages();
      machine.forgetMachine();
    }
    answer({ result: await (jobs[job] as (...args: unknown[]) => unknown)(...args) });
  } catch (thrown) {
    const { message, wayOut } = Failure.of(thrown);
    answer({ failure: message, wayOut });
  }
}

let queue = Promise.resolve();

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  queue = queue.then(() => serve(data));
});
