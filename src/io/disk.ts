// Getting bytes from and to the file system.
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalid, WellposedError } from '../runtime/errors.js';
import { badFile, MAX_FILE_BYTES } from './limits.js';

const REASONS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

export function accessError(action: string, path: string, cause: unknown): unknown {
  if (cause instanceof WellposedError) return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  return new WellposedError('FILE_ACCESS', `cannot ${action} ${path}: ${REASONS[code] ?? message}`, {
    cause,
  });
}

export function checkPath(path: unknown, name: string): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string' || path === '') throw invalid(name, 'a path or a file URL', path);
  return path;
}

/** For pipes and devices, whose size is not known beforehand. */
export async function readStream(stream: AsyncIterable<Buffer>, name: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw badFile(`${name} is larger than the limit of 2 GiB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The file that a write replaces, beyond any symbolic link, with its present state. */
function destinationOf(path: string): { target: string; stats?: fs.Stats } {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || /[/\\]$/.test(path)) throw { code: 'EISDIR' };
  if (stats) fs.accessSync(path, fs.constants.W_OK);
  return { target: stats?.isFile() ? fs.realpathSync(path) : resolve(path), stats };
}

function draftOf(target: string): string {
  return join(
    dirname(target),
    `.${basename(target).slice(0, 60)}.${Math.random().toString(36).slice(2)}.tmp`,
  );
}

/** Fails now if `writeAtomically` would fail later for want of a folder or of permission. */
export function checkWritable(path: string): void {
  try {
    const { target, stats } = destinationOf(path);
    if (stats && !stats.isFile()) return;
    const draft = draftOf(target);
    fs.writeFileSync(draft, '', { flag: 'wx' });
    fs.unlinkSync(draft);
  } catch (error) {
    throw accessError('write', path, error);
  }
}

/** The file keeps its old contents until the new ones are complete. Pipes and devices are written in place. */
export async function writeAtomically(
  path: string,
  chunks: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array>,
): Promise<void> {
  let draft: string | undefined;
  try {
    const { target, stats } = destinationOf(path);
    if (stats && !stats.isFile()) return await fs.promises.writeFile(target, chunks);
    const name = draftOf(target);
    const file = await fs.promises.open(name, 'wx');
    draft = name;
    try {
      if (stats) await file.chmod(stats.mode & 0o777);
      await fs.promises.writeFile(file, chunks);
      await file.sync();
    } finally {
      await file.close();
    }
    await fs.promises.rename(draft, target);
  } catch (error) {
    if (draft) fs.rmSync(draft, { force: true });
    throw accessError('write', path, error);
  }
}
