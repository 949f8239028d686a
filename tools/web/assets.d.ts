/** What bundle.ts puts into the scripts. */

declare module 'built/*.gz' {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

declare module '*.css';

declare const WORKER_SOURCE: string;
declare const VERSION: string;
