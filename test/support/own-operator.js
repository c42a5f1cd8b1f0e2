// A user's module for the pool and the queue: x ↦ 2x, which misbehaves on cue. A cue is the first entry of b.
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';

export const CUES = { throws: -1, dies: -2, diesOnce: -3, hangs: -4, slow: -5, kills: -6 };

const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** It logs to files in `folder` who builds it, who dies of it, and who begins a slow problem. `pause` slows every product. */
export default function doubling(folder, { pause = 0, slow = 0 } = {}) {
  const log = (file) => appendFileSync(join(folder, file), `${process.pid} ${threadId}\n`);
  const double = (x, out) => out.set(x.map((value) => 2 * value));
  log('builds');
  return {
    rows: 2,
    cols: 2,
    apply: double,
    adjoint(y, out) {
      // A solver may pass b scaled; a problem with a cue has a one beside it.
      const cue = Math.round((1e6 * y[0]) / y[1]) / 1e6;
      const isFirst = (name) =>
        !existsSync(join(folder, name)) && (writeFileSync(join(folder, name), '') ?? true);
      if (cue === CUES.throws) throw new TypeError('on cue');
      if (cue === CUES.dies || cue === CUES.kills) log('deaths');
      if (cue === CUES.kills) process.kill(process.pid, 'SIGKILL');
      if (cue === CUES.dies || (cue === CUES.diesOnce && isFirst('died'))) process.exit(1);
      if (cue === CUES.hangs) sleep(20_000);
      if (cue === CUES.slow && isFirst(`slow-${process.pid}`)) {
        log('slow');
        sleep(slow);
      }
      sleep(pause);
      double(y, out);
    },
  };
}

export const magnitudes = {
  value: (x) => x.reduce((sum, value) => sum + Math.abs(value), 0),
  prox: (x, step, out) => out.set(x.map((value) => Math.sign(value) * Math.max(0, Math.abs(value) - step))),
};

export const cubes = {
  rows: 1,
  cols: 1,
  apply: ([x], out) => out.set([x ** 3]),
  jacobian: ([x]) => [[3 * x * x]],
};
