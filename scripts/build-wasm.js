// Builds wasm/ from native/. With --check it writes nothing, and fails if wasm/ differs from the build.
// With --sanitized it builds the instrumented modules instead, and leaves them in build/sanitized.
// With --permissive it builds those of wellposed-mit, and leaves them in build/permissive.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generateGlue } from './wasm/glue.js';
import { unpackedSources } from './wasm/sources.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const cache =
  process.env.WELLPOSED_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'wellposed');

function filesUnder(folder) {
  const paths = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

function run(command, ...words) {
  try {
    return execFileSync(command, words, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26 });
  } catch (error) {
    const missing = `${command} is not on PATH. The build needs Emscripten, CMake and make.`;
    console.error(error.code === 'ENOENT' ? missing : error.stderr || error.stdout);
    process.exit(1);
  }
}

function cmake(source, folder, paths) {
  const definitions = Object.entries(paths).map(([name, path]) => `-D${name}=${path}`);
  run('emcmake', 'cmake', '-S', source, '-B', folder, ...definitions);
  run('cmake', '--build', folder, '--parallel', String(availableParallelism()));
}

/** OpenBLAS and FFTW, built once for each compiler and configuration. */
function vendorLibraries(paths) {
  const source = join(root, 'native', 'vendor');
  const hash = createHash('sha256').update(run('emcc', '--version')).update(JSON.stringify(paths));
  for (const file of filesUnder(source)) hash.update(readFileSync(file));
  const folder = join(cache, `vendor-${hash.digest('hex').slice(0, 12)}`);
  const stamp = join(folder, 'complete');
  if (!existsSync(stamp)) {
    console.log('Compiling OpenBLAS and FFTW');
    run('cmake', '-E', 'rm', '-rf', folder);
    cmake(source, folder, paths);
    writeFileSync(stamp, '');
  }
  return folder;
}

mkdirSync(cache, { recursive: true });
const paths = {
  OPENBLAS_DIR: unpackedSources('openblas', cache),
  SUITESPARSE_DIR: unpackedSources('suitesparse', cache),
  FFTW_DIR: unpackedSources('fftw', cache),
};
const sanitized = process.argv.includes('--sanitized');
const permissive = process.argv.includes('--permissive');
const build = join(root, 'build', sanitized ? 'sanitized' : permissive ? 'permissive' : '');
cmake(root, build, {
  ...paths,
  VENDOR_DIR: vendorLibraries(paths),
  SANITIZED: sanitized,
  PERMISSIVE: permissive,
});
if (sanitized || permissive) process.exit();

const cFiles = filesUnder(join(root, 'native')).filter((file) => file.endsWith('.c'));
const products = {
  ...generateGlue(cFiles.map((file) => readFileSync(file, 'utf8'))),
  'shared.wasm': readFileSync(join(build, 'shared.wasm')),
  'single.wasm': readFileSync(join(build, 'single.wasm')),
};

mkdirSync(join(root, 'wasm'), { recursive: true });
for (const [name, content] of Object.entries(products)) {
  const path = join(root, 'wasm', name);
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(content))) continue;
  if (process.argv.includes('--check')) {
    console.error(`wasm/${name} does not match native/. Run \`npm run build:wasm\` and commit the result.`);
    process.exitCode = 1;
  } else {
    writeFileSync(path, content);
  }
}
