// Gets, checks and unpacks the pinned OpenBLAS, FFTW and SuiteSparse sources.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCES = {
  openblas: {
    debianPackage: 'openblas',
    archive: 'openblas_0.3.21+ds.orig.tar.xz',
    sha256: 'bbec5cca61c8033b2d57aaecde205d709323a0b35a5f193290081dbb3826848a',
    variable: 'WELLPOSED_OPENBLAS_ARCHIVE',
  },
  suitesparse: {
    debianPackage: 'suitesparse',
    archive: 'suitesparse_5.12.0+dfsg.orig.tar.xz',
    sha256: 'bb106c43049138c19675cd70322e72ff8e4fd8bdcab3a096307fd78488913faf',
    variable: 'WELLPOSED_SUITESPARSE_ARCHIVE',
    // The rest is large, and partly under the GPL.
    members: ['*/AMD/*', '*/SuiteSparse_config/*'],
  },
  fftw: {
    debianPackage: 'fftw3',
    archive: 'fftw3_3.3.10.orig.tar.gz',
    sha256: '56c932549852cddcfafdab3820b0200c7742675be92179e59e6215b340e26467',
    variable: 'WELLPOSED_FFTW_ARCHIVE',
  },
};

/** Downloads through a private deb-src twin of the machine's Debian entry, leaving apt's own state alone. */
function downloadFromDebian(source, folder) {
  const state = join(folder, 'apt');
  mkdirSync(join(state, 'lists', 'partial'), { recursive: true });
  mkdirSync(join(state, 'parts'), { recursive: true });
  const format = 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)';
  const filters = ['Identifier: Packages', 'Label: Debian', 'Component: main'];
  const entries = execFileSync('apt-get', ['indextargets', '--format', format, ...filters], {
    encoding: 'utf8',
  });
  if (entries.trim() === '') throw new Error('apt knows no Debian repository; run `apt-get update`');
  writeFileSync(join(state, 'sources.list'), [...new Set(entries.split('\n'))].join('\n'));
  const options = [
    `Dir::Etc::sourcelist=${join(state, 'sources.list')}`,
    `Dir::Etc::sourceparts=${join(state, 'parts')}`,
    `Dir::State::lists=${join(state, 'lists')}`,
    `Dir::Cache=${state}`,
  ].flatMap((option) => ['-o', option]);
  const apt = (...words) =>
    execFileSync('apt-get', ['-qq', ...options, ...words], { cwd: folder, stdio: 'pipe' });
  apt('update');
  apt('source', '--download-only', source.debianPackage);
}

function archiveOf(source, cache) {
  const own = process.env[source.variable];
  if (own) return own;
  const archive = join(cache, source.archive);
  if (existsSync(archive)) return archive;
  try {
    downloadFromDebian(source, cache);
  } catch (cause) {
    throw new Error(`Could not get ${source.archive} from Debian. Set ${source.variable} to a copy of it.`, {
      cause,
    });
  }
  return archive;
}

/** The folder that holds the sources of `name`. */
export function unpackedSources(name, cache) {
  const source = SOURCES[name];
  const folder = join(cache, `${name}-${source.sha256.slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  const archive = archiveOf(source, cache);
  const found = createHash('sha256').update(readFileSync(archive)).digest('hex');
  if (found !== source.sha256) throw new Error(`${archive} has SHA-256 ${found}; expected ${source.sha256}`);
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial);
  execFileSync('tar', [
    'xf',
    archive,
    '--strip-components=1',
    '-C',
    partial,
    '--wildcards',
    ...(source.members ?? []),
  ]);
  renameSync(partial, folder);
  return folder;
}
