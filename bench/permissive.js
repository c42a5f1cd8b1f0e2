// The transforms of wellposed-mit beside those of wellposed, in processor time on one thread.

import * as permissiveBackend from '../build/wellposed-mit/dist/esm/backend/index.js';
import * as permissive from '../build/wellposed-mit/dist/esm/index.js';
import * as standardBackend from '../dist/esm/backend/index.js';
import * as standard from '../dist/esm/index.js';

const SHAPES = [
  [64],
  [256],
  [360],
  [1000],
  [1024],
  [1009],
  [1331],
  [2197],
  [4913],
  [15_625],
  [19_683],
  [4096],
  [8192],
  [10_007],
  [65_536],
  [65_537],
  [2 ** 20],
  [512, 512],
  [480, 640],
];
const ROUNDS = 15;

for (const library of [standard, permissive]) library.configure({ threads: 1 });

function timer({ fft, resident }, shape) {
  const points = shape.reduce((product, length) => product * length);
  // Short lines go many at a time, so that the call itself does not count.
  const lines = Math.ceil(4096 / points);
  const x = resident(Float64Array.from({ length: 2 * lines * points }, (_, i) => Math.sin(i)));
  const options = {
    shape: [lines, ...shape],
    axes: shape.map((_, axis) => axis + 1),
    out: resident(x.length),
  };
  const calls = Math.ceil(2 ** 19 / (lines * points));
  return () => {
    const before = process.cpuUsage();
    for (let i = 0; i < calls; i++) fft(x, options);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / (calls * lines);
  };
}

console.log('| Shape | FFTW, µs | Ours, µs | Speed |\n| --- | --- | --- | --- |');
for (const shape of SHAPES) {
  const timers = [standardBackend, permissiveBackend].map((backend) => timer(backend, shape));
  const best = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++)
    for (const [i, time] of timers.entries()) best[i] = Math.min(best[i], time());
  console.log(
    `| ${shape.join(' × ')} | ${best.map((time) => Number(time.toPrecision(3))).join(' | ')} | ${(best[0] / best[1]).toFixed(2)} |`,
  );
}
