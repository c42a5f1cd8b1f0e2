// Packs wellposed-mit into the folder given, or into the project's: the built package with the permissive modules.
import { execSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { moduleBytesFiles } from './module-bytes.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const stage = join(root, 'build', 'wellposed-mit');
const read = (name) => readFileSync(join(root, name), 'utf8');
const write = (name, content) => writeFileSync(join(stage, name), content);

rmSync(stage, { recursive: true, force: true });
for (const name of ['dist', 'wasm', 'licenses'])
  cpSync(join(root, name), join(stage, name), {
    recursive: true,
    filter: (path) => !path.endsWith('GPL-2.0.txt'),
  });

const modules = {};
for (const name of ['shared', 'single']) {
  modules[name] = readFileSync(join(root, 'build', 'permissive', `${name}.wasm`));
  write(`wasm/${name}.wasm`, modules[name]);
}
for (const [name, text] of Object.entries(moduleBytesFiles(modules))) write(join('dist', name), text);

const { scripts: _, devDependencies: __, ...manifest } = JSON.parse(read('package.json'));
const own = {
  name: 'wellposed-mit',
  license: 'MIT AND BSD-3-Clause',
  files: ['dist', 'wasm', 'licenses', 'NOTICE.md'],
};
write('package.json', `${JSON.stringify({ ...manifest, ...own }, null, 2)}\n`);

const licence = read('LICENSE');
write('LICENSE', licence.slice(licence.indexOf('MIT License\n')));
const libraries = read('NOTICE.md')
  .match(/^\|.*\n/gm)
  .filter((row) => !row.includes('GPL'));
write(
  'NOTICE.md',
  `# Notices

Our own source is under the [MIT licence](LICENSE). The modules in \`wasm/\`, which are also embedded in \`dist/\`, link
the libraries below. Keep their notices with any copy.

${libraries.join('')}`,
);
write(
  'README.md',
  `# wellposed-mit

${manifest.description}.

This is \`wellposed\` under permissive licences alone: see [NOTICE.md](NOTICE.md). Its Fourier transforms are our own.
The functions, entry points and command are the same, so follow the manual of \`wellposed\` and import from
\`wellposed-mit\`.
`,
);

const destination = resolve(process.argv[2] ?? root);
const env = { ...process.env, npm_config_pack_destination: destination };
console.log(
  join(destination, execSync('npm pack --loglevel=error', { cwd: stage, env, encoding: 'utf8' }).trim()),
);
