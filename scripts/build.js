// Compiles src/ to dist/esm and dist/cjs, which have few files and so load quickly, and to dist/module for bundlers.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { moduleBytesFiles } from './module-bytes.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const esm = join(root, 'dist', 'esm');
const cjs = join(root, 'dist', 'cjs');
const forBundlers = join(root, 'dist', 'module');

const sourceOf = (built) => join(root, built.replace('dist/esm', 'src').replace(/\.js$/, '.ts'));
const POOL_THREAD = 'dist/esm/batch/thread.js';
const libraryEntries = Object.values(manifest.exports).flatMap((target) => target.import ?? []);
const entryPoints = [...libraryEntries, manifest.bin.wellposed, POOL_THREAD].map(sourceOf);

// Names are kept for stack traces, and lines stay short because Node prints the line of an uncaught error.
const OUTPUT = { target: 'node20', minifyWhitespace: true, minifySyntax: true, lineLimit: 160 };

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function emitTypes() {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  const words = ['--emitDeclarationOnly', '--noCheck', '--outDir', esm];
  execFileSync(process.execPath, [join(typescript, 'bin', 'tsc'), ...words], { cwd: root, stdio: 'inherit' });
  // A project without Node's types may not know the symbol.
  for (const name of readdirSync(esm, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const text = readFileSync(join(esm, name), 'utf8');
    if (text.includes('Symbol.dispose'))
      write(join(esm, name), `/// <reference lib="esnext.disposable" />\n${text}`);
  }
  cpSync(esm, cjs, { recursive: true });
}

rmSync(join(root, 'dist'), { recursive: true, force: true });
emitTypes();

const main = sourceOf(manifest.exports['.'].import);
const MODULE_BYTES = '#module-bytes';

const external = {
  name: 'module-bytes',
  setup: (builder) =>
    builder.onResolve({ filter: /\/module-bytes\.js$/ }, () => ({ path: MODULE_BYTES, external: true })),
};

const COMMON = {
  bundle: true,
  format: 'esm',
  platform: 'neutral',
  packages: 'external',
  write: false,
  ...OUTPUT,
};
const { metafile } = await build({
  ...COMMON,
  absWorkingDir: root,
  entryPoints: [main],
  plugins: [external],
  metafile: true,
});
const inMain = new Set(Object.keys(metafile.inputs).map((path) => join(root, path)));

/** With every other file importing the main entry, all that it needs lands in one chunk. Each file costs start-up time. */
const shareMainEntry = {
  name: 'share-main-entry',
  setup: (builder) =>
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (inMain.has(path)) return undefined;
      return { contents: `${readFileSync(path, 'utf8')}\nimport ${JSON.stringify(main)};`, loader: 'ts' };
    }),
};

// The entry points share chunks, and so one engine.
const { outputFiles } = await build({
  ...COMMON,
  entryPoints,
  outbase: join(root, 'src'),
  outdir: esm,
  splitting: true,
  ignoreAnnotations: true,
  plugins: [external, shareMainEntry],
});

const FFT_ADAPTER = join('backend', 'adapters', 'fft-js');
const CJS_ENDINGS = {
  // `require('fft.js')` gives the class itself, so its adapter must too.
  [`${FFT_ADAPTER}.js`]: 'module.exports = Object.assign(module.exports.default, module.exports);\n',
  // esbuild leaves the default out of the exports that it spells out for tools.
  [join('backend', 'adapters', 'ml-matrix.js')]: '0 && (exports.__esModule = true, exports.default = 0);\n',
};
const fftTypes = join(cjs, `${FFT_ADAPTER}.d.ts`);
write(
  fftTypes,
  readFileSync(fftTypes, 'utf8').replace('export default', 'declare').replace('export {}', 'export = FFT'),
);

const OWN_URL = {
  define: { 'import.meta.url': 'ownUrl' },
  banner: "const ownUrl = require('node:url').pathToFileURL(__filename).href;",
};

/**
 * Short local names make a large file quicker to parse, and those at the top level must stay for stack traces.
 * esbuild does just that for a script, so the file's imports and exports are set aside meanwhile.
 */
async function withShortLocals(text) {
  const LINKS = /\b(?:import|export)\s*\{[^}]*\}(?:\s*from\s*"[^"]*")?;/g;
  const { code } = await transform(text.replace(LINKS, ''), { ...OUTPUT, minifyIdentifiers: true });
  return code + text.match(LINKS).join('');
}

/** File tracers, such as that of Next.js, follow only a path that is spelt out from where its file has landed. */
const THREAD_URL = /new URL\(\s*"\.\/thread\.js",\s*import\.meta\.url\s*\)/;
const threadFrom = (path) =>
  JSON.stringify(`./${relative(dirname(path), join(root, POOL_THREAD))}`.replaceAll('\\', '/'));

/**
 * Jest runs CommonJS in a context without `import()`. So our own files are required, and there so is another package;
 * one that is only an ES module goes to Node's own loader.
 */
const LOAD_PACKAGE = `async function loadPackage(name, imported) {
  try {
    return await imported();
  } catch (error) {
    if (!String(error.code).startsWith('ERR_VM_')) throw error;
  }
  try {
    const found = module.require(name);
    return found.__esModule ? found : { ...found, default: found };
  } catch (error) {
    const { compileFunction, constants } = module.require('node:vm');
    const importModuleDynamically = constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER;
    if (!importModuleDynamically) throw error;
    return compileFunction('return import(name)', ['name'], { filename: __filename, importModuleDynamically })(name);
  }
}
`;

function asCommonJs(text, path) {
  const required = text
    .replace(MODULE_BYTES, './module-bytes.js')
    .replace(
      THREAD_URL,
      `require('node:url').pathToFileURL(require('node:path').join(__dirname, ${threadFrom(path)}))`,
    )
    .replace(/\bimport\(\s*("[^"]+")\s*\)/g, (call, name) =>
      name.startsWith('".')
        ? ` Promise.resolve().then(() => require(${name}))`
        : ` loadPackage(${name}, () => ${call})`,
    );
  return transform(required + (required.includes('loadPackage(') ? LOAD_PACKAGE : ''), {
    format: 'cjs',
    platform: 'node',
    ...(required.includes('import.meta.url') && OWN_URL),
    ...OUTPUT,
  });
}

// esbuild splits only ES modules, so CommonJS is converted from them file by file.
for (const { path, text: built } of outputFiles) {
  const text = built.includes(MODULE_BYTES) ? await withShortLocals(built) : built;
  write(path, text.replace(THREAD_URL, `new URL(${threadFrom(path)}, import.meta.url)`));
  const name = relative(esm, path);
  if (name.startsWith('cli') || path === join(root, POOL_THREAD)) continue;
  const { code } = await asCommonJs(text, join(cjs, name));
  write(join(cjs, name), code + (CJS_ENDINGS[name] ?? ''));
}

// One file for each source file, so that a bundler can leave out those that are not used.
await build({
  absWorkingDir: root,
  entryPoints: ['src/**/*.ts', 'wasm/kernels.js'],
  outbase: root,
  outdir: forBundlers,
  target: OUTPUT.target,
});
for (const name of ['cli', 'runtime/embedded.d.js'])
  rmSync(join(forBundlers, 'src', name), { recursive: true });
write(join(forBundlers, 'src/runtime/module-bytes.js'), `export * from '${MODULE_BYTES}';\n`);

const [shared, single] = ['shared', 'single'].map((name) => readFileSync(join(root, 'wasm', `${name}.wasm`)));
for (const [name, text] of Object.entries(moduleBytesFiles({ shared, single })))
  write(join(root, 'dist', name), text);
write(join(cjs, 'package.json'), '{ "type": "commonjs", "sideEffects": false }\n');
chmodSync(join(root, manifest.bin.wellposed), 0o755);
