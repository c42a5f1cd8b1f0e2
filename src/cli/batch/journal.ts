// Output that survives a kill. Records go to OUT.partial, and OUT.progress says how much of it is safely on the disk.
// A resumed run cuts the file back to that length and goes on from that record, so none is lost or repeated.
import * as fs from 'node:fs';
import { accessError, writeAtomically } from '../../io/disk.js';
import { usageError } from '../messages.js';
import type { NamedAnswer, Sink } from './sink.js';

const FORMAT = 'wellposed-checkpoint';
const VERSION = 1;
/** Saves begin at the first interval, which doubles up to the second. */
const [FIRST_SAVE_MS, SAVE_MS] = [25, 1000];
const BUFFER_BYTES = 2 ** 20;

export interface Tally {
  records: number;
  failed: number;
  unconverged: number;
  /** How many results had each warning, by its code. Checkpoints of earlier releases lack it. */
  warned: Record<string, number>;
}

interface Saved extends Tally {
  readonly format: string;
  readonly version: number;
  /** A hash of the problem and of the input file's size and date. */
  readonly identity: string;
  readonly pid: number;
  bytes: number;
}

function isAnotherRun(pid: number): boolean {
  try {
    // In a new container the number is often in use again, so the command must match too where it can be read.
    if (pid === process.pid || !process.kill(pid, 0)) return false;
    return (
      !fs.existsSync('/proc/self') || fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('\0batch\0')
    );
  } catch {
    return false;
  }
}

function readSaved(path: string): Partial<Saved> | undefined {
  if (!fs.existsSync(path)) return undefined;
  try {
    return JSON.parse(fs.readFileSync(path, 'utf8')) ?? {};
  } catch {
    return {};
  }
}

export class Journal {
  readonly state: Saved;
  private readonly partial: string;
  private readonly progress: string;
  private readonly file: number;
  private waiting: Uint8Array[] = [];
  private written: number;
  private savedAt = performance.now();
  private interval = FIRST_SAVE_MS;

  constructor(
    private readonly out: string,
    private readonly sink: Sink,
    identity: string,
    restart: boolean,
  ) {
    [this.partial, this.progress] = [`${out}.partial`, `${out}.progress`];
    const saved = readSaved(this.progress);
    if (saved?.pid && isAnotherRun(saved.pid)) throw usageError(`process ${saved.pid} is writing ${out}`);
    const size = fs.statSync(this.partial, { throwIfNoEntry: false })?.size;
    const resumes = saved && size !== undefined && !restart;
    if (resumes && (saved.format !== FORMAT || saved.version !== VERSION))
      throw usageError(`${this.progress} is not a checkpoint of version ${VERSION}; give --restart`);
    if (resumes && !(saved.identity === identity && Number(saved.bytes) <= size))
      throw usageError(
        `${this.partial} is from a run with other inputs or options; repeat that run, or give --restart`,
      );
    const fresh = {
      format: FORMAT,
      version: VERSION,
      identity,
      records: 0,
      failed: 0,
      unconverged: 0,
      warned: {},
      bytes: 0,
    };
    this.state = { ...fresh, ...(resumes && saved), pid: process.pid };
    this.written = this.state.bytes;
    this.file = this.guarded(() => fs.openSync(this.partial, resumes ? 'r+' : 'w'));
    this.guarded(() => fs.ftruncateSync(this.file, this.written));
    if (!resumes) this.append(sink.head(0));
  }

  async add(answer: NamedAnswer): Promise<void> {
    const { state } = this;
    this.append(this.sink.record(answer));
    state.records++;
    if (!answer.result) state.failed++;
    else if (!answer.result.converged) state.unconverged++;
    for (const { code } of answer.result?.warnings ?? []) state.warned[code] = (state.warned[code] ?? 0) + 1;
    if (performance.now() - this.savedAt > this.interval) await this.save();
    else if (state.bytes - this.written > BUFFER_BYTES) this.flush();
  }

  /** The records reach the disk before the note that counts them. */
  async save(): Promise<void> {
    this.flush();
    this.guarded(() => fs.fsyncSync(this.file));
    await writeAtomically(this.progress, [JSON.stringify(this.state)]);
    this.savedAt = performance.now();
    this.interval = Math.min(SAVE_MS, 2 * this.interval);
  }

  /** Keeps what there is for a later run. */
  async suspend(): Promise<void> {
    if (this.state.records > 0) await this.save();
    fs.closeSync(this.file);
    if (this.state.records === 0)
      for (const path of [this.partial, this.progress]) fs.rmSync(path, { force: true });
  }

  async finish(): Promise<void> {
    this.flush();
    this.write(this.sink.head(this.state.records), 0);
    await this.save();
    fs.closeSync(this.file);
    this.guarded(() => fs.renameSync(this.partial, this.out));
    fs.rmSync(this.progress);
  }

  private append(bytes: Uint8Array): void {
    this.waiting.push(bytes);
    this.state.bytes += bytes.length;
  }

  private flush(): void {
    this.write(Buffer.concat(this.waiting), this.written);
    this.waiting = [];
    this.written = this.state.bytes;
  }

  private write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length; )
      done += this.guarded(() => fs.writeSync(this.file, bytes, done, bytes.length - done, position + done));
  }

  private guarded<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw accessError('write', this.partial, error);
    }
  }
}
