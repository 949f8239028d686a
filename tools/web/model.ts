/** What passes between the page and its workers. Names in snake_case come from face/ as JSON. */

export type Bytes = Uint8Array<ArrayBuffer>;

export interface NamedBlob {
  path: string;
  blob: Blob;
}

export interface Finding {
  severity: 'note' | 'oddity' | 'damage';
  file: string | null;
  message: string;
}

export type WayOut = 'type' | 'convert' | 'repair' | 'insist' | 'machine' | 'roms' | 'replace';

/** A refusal, in the library's words. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly wayOut: WayOut | null = null,
  ) {
    super(message);
  }

  static of(thrown: unknown): Failure {
    if (thrown instanceof Failure) return thrown;
    return new Failure(thrown instanceof Error ? thrown.message : String(thrown));
  }
}

/** What the user has said of a disk; '' leaves it to the library. */
export interface Reading {
  type: string;
  charset: string;
}

/** An image never changes: an edit gives another, with another key. */
export interface Image extends Reading {
  key: string;
  name: string;
  /** One file, or the tracks of a KryoFlux capture. */
  parts: NamedBlob[];
}

export interface Entry {
  position: number;
  path: string;
  name: string;
  folder: string;
  kind: 'file' | 'random' | 'folder';
  size: number;
  date: string | null;
  attributes: string[];
  /** Of its kind of content. */
  title: string | null;
  is_library: boolean;
}

export interface Volume {
  type: string;
  doubt: string | null;
  filesystem: string;
  system: string;
  charset: string;
  label: string;
  total_bytes: number;
  free_bytes: number;
  bootable: boolean;
  wants_repair: boolean;
  files: Entry[];
}

export interface Description {
  container: string;
  geometry: string | null;
  comment: string;
  volume: Volume | null;
  /** Why there is no volume. */
  problem: string | null;
  ambiguous: boolean;
  findings: Finding[];
}

export interface Version {
  image: Image;
  description: Description;
}

export interface Made {
  version: Version;
  findings: Finding[];
}

export interface Sector {
  cylinder: number;
  head: number;
  number: number;
  fault: string | null;
  use: 'unused' | 'free' | 'system' | 'directory' | 'file';
  owner: string;
}

export type Form = 'bytes' | 'text' | 'program';

export type Change =
  | { verb: 'put'; files: NamedBlob[]; form: Form }
  | { verb: 'rename'; position: number; name: string }
  | { verb: 'remove'; positions: number[] }
  | { verb: 'label'; label: string }
  | { verb: 'repair' };

export interface MachineType {
  name: string;
  description: string;
  drives: number;
  width: number;
  height: number;
  dot_width: number;
  dot_height: number;
  keyboard: string;
  special_keys: number[];
}

export interface Tables {
  types: { name: string; family: string; description: string | null }[];
  containers: { name: string; description: string; extensions: string }[];
  machines: MachineType[];
}

export interface Rom {
  path: string;
  bytes: Bytes;
  dumps: { machine: string; name: string }[];
}

export interface Chip extends NamedBlob {
  socket: number;
  type: string;
  size: number;
  used: number;
  commands: string[];
}

/** What is in a machine at power-on. */
export interface Setup {
  /** '' for whichever suits the rest. */
  machine: string;
  drives: (Image | null)[];
  roms: Rom[];
  eproms: NamedBlob[];
  hru2: Bytes | null;
}

export interface Progress {
  what: string;
  done: number;
  total: number;
}

export const FRAMES_A_SECOND = 50;
export const SAMPLES_A_SECOND = 44100;

export function imageOf(name: string, parts: NamedBlob[], reading: Partial<Reading> = {}): Image {
  const { type = '', charset = '' } = reading;
  return { key: crypto.getRandomValues(new Uint32Array(2)).join('-'), name, parts, type, charset };
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function stem(name: string): string {
  return name.replace(/(.)\.[^.]*$/, '$1');
}

export function isDamage(finding: Finding): boolean {
  return finding.severity === 'damage';
}
