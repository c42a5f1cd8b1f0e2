// The bytes of a file, fetched from the disk when they are asked for.
import { closeSync, openSync, readSync } from 'node:fs';
import { accessError } from './disk.js';
import { badFile, cutShort, MAX_FILE_BYTES } from './limits.js';

export interface Contents {
  readonly size: number;
  /** `length` bytes from `start`, which must all be there. `what` names them in the complaint. */
  read(start: number, length: number, what: string): Buffer;
  whole(): Buffer;
}

function contents(size: number, fetch: (start: number, length: number) => Buffer): Contents {
  let all: Buffer | undefined;
  const read: Contents['read'] = (start, length, what) => {
    if (!(Number.isInteger(start + length) && start >= 0 && length >= 0 && start + length <= size))
      throw cutShort(size - start, length, what);
    if (length > MAX_FILE_BYTES) throw badFile(`${what} has ${length} bytes; the limit is 2 GiB`);
    return all?.subarray(start, start + length) ?? fetch(start, length);
  };
  return { size, read, whole: () => (all ??= read(0, size, 'the file')) };
}

export function inMemory(bytes: Buffer): Contents {
  return contents(bytes.length, (start, length) => bytes.subarray(start, start + length));
}

/** The file is opened for each read, so that nobody has to close it. */
export function onDisk(path: string, size: number): Contents {
  return contents(size, (start, length) => {
    const bytes = Buffer.allocUnsafeSlow(length);
    let file: number | undefined;
    try {
      file = openSync(path, 'r');
      for (let done = 0; done < length; ) {
        const count = readSync(file, bytes, done, length - done, start + done);
        if (count === 0) throw badFile('the file became shorter while it was read');
        done += count;
      }
      return bytes;
    } catch (error) {
      throw accessError('read', path, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  });
}

/** Up to `length` bytes from the start. */
export function headOf(source: Contents, length: number): Buffer {
  return source.read(0, Math.min(length, source.size), 'the start');
}
