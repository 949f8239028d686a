/** The WebAssembly module, and how values cross to its C functions. face/face.h has those. */
import packed from 'built/nordisk.wasm.gz';
import { buf as crc32 } from 'crc-32';
import { Failure, type Bytes, type Finding, type Progress, type WayOut } from '../model';

export interface NamedBytes {
  path: string;
  bytes: Bytes;
}

/** A string becomes a C string, bytes a pointer and a size, and files an nd_source. */
type Argument = number | boolean | string | Uint8Array | NamedBytes[];
export type Reply<Fields = unknown> = Fields & { bytes: Bytes; findings: Finding[] };
type Answer = Reply<{ error?: string; way_out: WayOut | null }>;

const MILLISECONDS_A_MINUTE = 60_000;
const encoder = new TextEncoder();
const decoder = new TextDecoder();

let module: Promise<WebAssembly.Module> | undefined;
let exports: WebAssembly.Exports | undefined;
let answer: Answer | undefined;
let onProgress: (progress: Progress) => void;

function memory(address: number, size?: number): Bytes {
  return new Uint8Array((exports?.memory as WebAssembly.Memory).buffer, address >>> 0, size);
}

const env = {
  crc32_z: (crc: number, address: number, size: number): number =>
    crc32(memory(address, size), crc),
  page_local_time: (): number =>
    (Date.now() - new Date().getTimezoneOffset() * MILLISECONDS_A_MINUTE) / 1000,
  page_progress(what: number, done: number, total: number): void {
    onProgress({ what: decoder.decode(memory(what, memory(what).indexOf(0))), done, total });
  },
  page_receive(json: number, jsonSize: number, bytes: number, size: number): void {
    const fields = JSON.parse(decoder.decode(memory(json, jsonSize))) as Answer;
    answer = { ...fields, bytes: memory(bytes, size).slice() };
  },
};

/** The C library's streams bring in system calls that nothing makes. */
const noSystem = new Proxy({}, { get: () => () => -1 });

async function compile(): Promise<WebAssembly.Module> {
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

/** Starts the module, unless it runs. True if it did, and so all earlier handles are void. */
export async function start(listener: typeof onProgress): Promise<boolean> {
  onProgress = listener;
  if (exports !== undefined) return false;
  module ??= compile();
  ({ exports } = await WebAssembly.instantiate(await module, {
    env,
    wasi_snapshot_preview1: noSystem,
  }));
  invoke('_initialize');
  return true;
}

/** After a trap nothing in the module's memory is to be trusted, so it is dropped. */
function invoke(name: string, ...numbers: number[]): number {
  try {
    return (exports?.[name] as (...numbers: number[]) => number)(...numbers);
  } catch (trap) {
    exports = undefined;
    throw new Failure(`nordisk broke down on this, and changed nothing (${String(trap)})`);
  }
}

function allocated(address: number): number {
  if (address === 0) throw new Failure('out of memory');
  return address;
}

/** The NUL after the bytes makes a C string of text. */
function copyIn(bytes: Uint8Array): number {
  const address = allocated(invoke('malloc', bytes.length + 1));
  const copy = memory(address, bytes.length + 1);
  copy.set(bytes);
  copy[bytes.length] = 0;
  return address;
}

function pass(argument: Argument, releases: [string, number][]): number[] {
  if (typeof argument === 'number' || typeof argument === 'boolean') return [Number(argument)];
  if (Array.isArray(argument)) {
    const files = allocated(invoke('web_files_begin', argument.length));
    releases.push(['web_files_free', files]);
    for (const { path, bytes } of argument) {
      invoke('web_files_add', files, copyIn(encoder.encode(path)), copyIn(bytes), bytes.length);
    }
    return [files];
  }
  const isText = typeof argument === 'string';
  const address = copyIn(isText ? encoder.encode(argument) : argument);
  releases.push(['free', address]);
  return isText ? [address] : [address, argument.length];
}

/** Calls web_NAME with a reply. Throws a Failure if it fails. */
export function call<Fields>(name: string, ...args: Argument[]): Reply<Fields> {
  const releases: [string, number][] = [];
  try {
    const numbers = args.flatMap((argument) => pass(argument, releases));
    const reply = allocated(invoke('web_reply_begin'));
    invoke('web_reply_send', reply, invoke(`web_${name}`, reply, ...numbers));
  } finally {
    for (const [release, address] of exports === undefined ? [] : releases)
      invoke(release, address);
  }
  if (answer?.error !== undefined) throw new Failure(answer.error, answer.way_out);
  return answer as Reply as Reply<Fields>;
}

export function acquire(name: string, ...args: Argument[]): number {
  return call<{ handle: number }>(name, ...args).handle;
}

/** Does some work with a handle, and then gives that to the function that frees it. */
export async function using<Result>(
  handle: number,
  release: string,
  work: (handle: number) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work(handle);
  } finally {
    if (exports !== undefined) call(release, handle);
  }
}

export function tell(progress: Progress): void {
  onProgress(progress);
}

export function textOf(reply: Reply): string {
  return decoder.decode(reply.bytes);
}

/** Cuts up the bytes of a reply that holds several files, one after another. */
export function cutUp<File extends { size: number }>(
  files: File[],
  bytes: Bytes,
): (File & { blob: Blob })[] {
  let end = 0;
  return files.map((file) => ({
    ...file,
    blob: new Blob([bytes.subarray(end, (end += file.size))]),
  }));
}
