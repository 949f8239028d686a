/** Zip and gzip files, which the programs leave to libarchive and zlib. */
import {
  BlobReader,
  BlobWriter,
  configure,
  ZipReader,
  ZipWriter,
} from '@zip.js/zip.js/lib/zip-core-custom.js';
import { Failure, type Bytes, type NamedBlob } from '../model';
import { tell } from './core';

const MOST_NESTING = 3;
const MOST_MEBIBYTES = 1024;
const HEAD_SIZE = 512;

/** Where a packing has which bytes. Only the first two are opened. */
const SIGNATURES = [
  ['gzip', 0, '\x1f\x8b\x08'],
  ['zip', 0, 'PK\x03\x04'],
  ['xz', 0, '\xfd7zXZ\0'],
  ['7-Zip', 0, "7z\xbc\xaf'\x1c"],
  ['bzip2', 4, '1AY&SY'],
  ['Zstandard', 0, '(\xb5/\xfd'],
  ['RAR', 0, 'Rar!\x1a\x07'],
  ['LHA', 2, '-lh5-'],
  ['tar', 257, 'ustar'],
] as const;

configure({ useWebWorkers: false });

/** One for all that is dropped together. */
export class Unpacker {
  readonly files: (NamedBlob & { isMember: boolean })[] = [];
  readonly failures: string[] = [];
  private room = MOST_MEBIBYTES * 2 ** 20;

  /** Takes a file; or the files in it, if it is packed. */
  async take(file: NamedBlob): Promise<void> {
    // The copy outlasts a change to the file, as when the user saves over it.
    await this.attempt(file.path, 0, false, (sink) => file.blob.stream().pipeTo(sink));
  }

  private async attempt(
    path: string,
    depth: number,
    isMember: boolean,
    pour: (sink: WritableStream<Bytes>) => Promise<unknown>,
  ): Promise<void> {
    try {
      await this.unpack({ path, blob: await this.collect(pour) }, depth, isMember);
    } catch (thrown) {
      const { message } = Failure.of(thrown);
      const isOurs = thrown instanceof Failure;
      this.failures.push(`${path}: ${isOurs ? message : `cannot be unpacked (${message})`}`);
    }
  }

  private async collect(pour: (sink: WritableStream<Bytes>) => Promise<unknown>): Promise<Blob> {
    const chunks: Bytes[] = [];
    const write = (chunk: Bytes): void => {
      this.room -= chunk.length;
      if (this.room < 0) throw new Failure(`passes the limit of ${MOST_MEBIBYTES} MiB at once`);
      chunks.push(chunk);
    };
    await pour(new WritableStream({ write }));
    return new Blob(chunks);
  }

  private async unpack(file: NamedBlob, depth: number, isMember: boolean): Promise<void> {
    const head = String.fromCharCode(
      ...new Uint8Array(await file.blob.slice(0, HEAD_SIZE).arrayBuffer()),
    );
    const packing = SIGNATURES.find(([, at, signature]) => head.startsWith(signature, at))?.[0];
    if (packing === undefined) {
      this.files.push({ ...file, isMember });
    } else if (depth === MOST_NESTING) {
      throw new Failure(`packed more than ${MOST_NESTING} times over`);
    } else if (packing === 'gzip') {
      await this.attempt(file.path.replace(/\.gz$/i, ''), depth + 1, isMember, (sink) =>
        file.blob.stream().pipeThrough(new DecompressionStream('gzip')).pipeTo(sink),
      );
    } else if (packing === 'zip') {
      await this.unzip(file, depth);
    } else {
      throw new Failure(`packed with ${packing}; this page opens zip and gzip, so unpack it first`);
    }
  }

  private async unzip(file: NamedBlob, depth: number): Promise<void> {
    const entries = await new ZipReader(new BlobReader(file.blob)).getEntries();
    for (const [done, entry] of entries.entries()) {
      tell({ what: `unpacking ${file.path}`, done, total: entries.length });
      if (!entry.directory && !entry.filename.startsWith('__MACOSX/') && this.room >= 0) {
        await this.attempt(`${file.path}/${entry.filename}`, depth + 1, true, (sink) =>
          entry.getData(sink, { checkCrc32: true }),
        );
      }
    }
  }
}

/** A date is "1985-01-02" or "1985-01-02 13:45". Noon keeps its day in most time zones. */
export async function zip(files: (NamedBlob & { date?: string })[]): Promise<Blob> {
  const writer = new ZipWriter(new BlobWriter('application/zip'), { dataDescriptor: false });
  for (const [done, { path, blob, date = '' }] of files.entries()) {
    tell({ what: 'packing', done, total: files.length });
    const [day, time = '12:00'] = date.split(' ');
    const lastModDate = day ? new Date(`${day}T${time}`) : new Date();
    await writer.add(path, new BlobReader(blob), { lastModDate });
  }
  return writer.close();
}
