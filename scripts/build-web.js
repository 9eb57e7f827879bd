// Bundles the portal into dist/web: two pages, and assets that are named by their content and compressed ahead.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const { outputFiles } = await build({
  entryPoints: { portal: 'web/main.tsx', styles: 'web/styles/portal.css', icon: 'web/icon.svg' },
  outdir: 'dist/web/assets',
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox121', 'safari16.4'],
  banner: { js: '/*! Includes OpenLayers (BSD 2-Clause), Preact and fflate (MIT): see licences.txt. */' },
  write: false,
});

rmSync('dist/web', { recursive: true, force: true });
mkdirSync('dist/web/assets', { recursive: true });

const write = (path, contents) => {
  writeFileSync(path, contents);
  writeFileSync(`${path}.gz`, gzipSync(contents, { level: 9 }));
  writeFileSync(`${path}.br`, brotliCompressSync(contents));
};

let page = readFileSync('web/index.html', 'utf8');
for (const { path, contents } of outputFiles) {
  write(path, contents);
  page = page.replaceAll(`{{${extname(path).slice(1)}}}`, `assets/${basename(path)}`);
}
writeFileSync('dist/web/index.html', page);
cpSync('web/frame.html', 'dist/web/frame.html');

const licences = [
  'ol/LICENSE.md',
  'rbush/LICENSE',
  'quickselect/LICENSE',
  'preact/LICENSE',
  'fflate/LICENSE',
];
write(
  'dist/web/assets/licences.txt',
  licences.map((path) => `${path}\n\n${readFileSync(`node_modules/${path}`, 'utf8')}`).join('\n\n'),
);
