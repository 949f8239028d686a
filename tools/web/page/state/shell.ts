/** What every view shares: which is shown, the open dialog, notices and downloads. */
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { Failure, isDamage, type Finding, type Tables } from '../../model';

const NOTICE_MILLISECONDS = 6000;
const DOWNLOAD_MILLISECONDS = 60_000;
const MOST_NOTICES = 3;

export type View = 'disks' | 'machine' | 'eproms' | 'colours';

export interface Action {
  label: string;
  run: () => unknown;
}

export interface Notice {
  tone: 'good' | 'warning' | 'bad';
  text: string;
  details?: string[];
  action?: Action | null;
}

/** A failure, with what would get round it. */
export class Refusal extends Failure {
  constructor(
    failure: Failure,
    readonly remedy: Action | null,
  ) {
    super(failure.message, failure.wayOut);
  }
}

export const view = signal<View>('disks');
export const dialog = signal<VNode | null>(null);
export const notices = signal<Notice[]>([]);
export const tables = signal<Tables>({ types: [], containers: [], machines: [] });

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

/** Bad news stays until it is dismissed; good news makes way. */
export function notify(notice: Notice): void {
  const kept = notices.value.filter(({ tone, text }) => tone !== 'good' && text !== notice.text);
  notices.value = [...kept, notice].slice(-MOST_NOTICES);
  if (notice.tone === 'good' && !notice.details?.length) {
    setTimeout(() => dismiss(notice), NOTICE_MILLISECONDS);
  }
}

export function wordsOf({ file, message }: Finding): string {
  return file === null ? message : `${file}: ${message}`;
}

/** Says that something is done, with what the library had to add. */
export function report(text: string, findings: Finding[], action: Action | null = null): void {
  const tone = findings.some(isDamage) ? 'warning' : 'good';
  notify({ tone, text, details: findings.map(wordsOf), action });
}

export function noticeOf(thrown: unknown): Notice {
  const action = thrown instanceof Refusal ? thrown.remedy : null;
  return { tone: 'bad', text: Failure.of(thrown).message, action };
}

/** Does some work, and shows a failure as a notice. */
export function attempt(work: () => unknown): void {
  void (async () => {
    await work();
  })().catch((thrown: unknown) => notify(noticeOf(thrown)));
}

export function download(name: string, blob: Blob): void {
  const link = document.createElement('a');
  // With no type, some browsers guess one and add its extension.
  link.href = URL.createObjectURL(blob.slice(0, blob.size, 'application/octet-stream'));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MILLISECONDS);
}
