/** The page's end of a worker. */
import { signal } from '@preact/signals';
import { Failure, type Progress } from '../../model';
import type { Answer, Jobs, Request } from '../../worker/main';

const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));

interface Waiter {
  resolve: (result: never) => void;
  reject: (failure: Failure) => void;
}

export class Helper {
  readonly isBusy = signal(false);
  readonly progress = signal<Progress | null>(null);
  private worker: Worker | null = null;
  /** A worker answers in the order in which it was asked. */
  private readonly waiters: Waiter[] = [];

  ask<Job extends keyof Jobs>(
    job: Job,
    ...args: Parameters<Jobs[Job]>
  ): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    this.worker ??= this.hire();
    this.worker.postMessage({ job, args } satisfies Request);
    this.isBusy.value = true;
    return new Promise((resolve, reject) => this.waiters.push({ resolve, reject }));
  }

  /** Ends all its jobs. The page holds the disks, so the next worker lacks nothing. */
  dismiss(reason: string): void {
    this.worker?.terminate();
    this.worker = null;
    while (this.waiters.length > 0) this.receive({ failure: reason, wayOut: null });
  }

  private hire(): Worker {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<Answer>) => {
      if (worker === this.worker) this.receive(data);
    };
    worker.onerror = ({ message }) => this.dismiss(`this browser cannot run nordisk (${message})`);
    return worker;
  }

  private receive(answer: Answer): void {
    if ('progress' in answer) {
      this.progress.value = answer.progress;
      return;
    }
    const waiter = this.waiters.shift();
    this.progress.value = null;
    this.isBusy.value = this.waiters.length > 0;
    if ('result' in answer) waiter?.resolve(answer.result as never);
    else waiter?.reject(new Failure(answer.failure, answer.wayOut));
  }
}

/** For all but the running machine, which has one of its own. */
export const library = new Helper();
