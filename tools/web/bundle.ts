/** Makes the one file of the page: bundle.ts BUILT_FOLDER PAGE VERSION, from the top of the tree. */
import { build, type BuildOptions } from 'esbuild';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';

const [built = '', page = '', version = ''] = process.argv.slice(2);
const LICENCES = ['', 'preact', '@preact/signals', '@zip.js/zip.js', 'crc-32'];

async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [`tools/web/${entry}`],
    bundle: true,
    minify: true,
    target: 'es2022',
    alias: { built: resolve(built) },
    loader: { '.gz': 'binary' },
    legalComments: 'none',
    logLevel: 'warning',
    ...options,
    write: false,
  });
  return outputFiles.map((file) => file.text).join('');
}

function hash(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

function licence(name: string): string {
  const text = readFileSync(name === '' ? 'LICENSE' : `node_modules/${name}/LICENSE`, 'utf8');
  return `${name === '' ? 'nordisk' : name}\n\n${text}`;
}

const worker = await bundle('worker/main.ts');
const style = await bundle('style/index.css');
const script = await bundle('page/main.tsx', {
  define: { WORKER_SOURCE: JSON.stringify(worker), VERSION: JSON.stringify(version) },
});
const icon = readFileSync('tools/web/style/icon.svg').toString('base64');

// The browser itself then sees to it that nothing is sent anywhere.
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  'worker-src blob:',
  'img-src data:',
  "form-action 'none'",
  "base-uri 'none'",
];

writeFileSync(
  page,
  `<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>nordisk</title>
<link rel="icon" href="data:image/svg+xml;base64,${icon}">
<style>${style}</style>
</head>
<body>
<noscript>nordisk runs in your browser, and needs JavaScript for that.</noscript>
<script>${script}</script>
</body>
</html>
<!--
${LICENCES.map(licence).join('\n\n')}
-->
`,
);
