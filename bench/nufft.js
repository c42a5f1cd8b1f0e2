// npm run bench:nufft: against `bart nufft` on radial samples of several coils, in processor time on one thread.
// Both times include the planning. BART's include starting and its files, and it computes in single precision.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { configure, nufft } from 'wellposed';
import { relativeError } from 'wellposed/problems';
import { python } from '../test/support/python.js';
import { seeded } from '../test/support/random.js';
import { processorSeconds, rounded, table } from './measure.js';

const COILS = 8;
const TOLERANCE = 1e-3;
const TIMED = `import os, subprocess
usage = os.wait4(subprocess.Popen(given, stdout=subprocess.DEVNULL, env=dict(os.environ, OMP_NUM_THREADS='1')).pid, 0)[2]
result = usage.ru_utime + usage.ru_stime`;

configure({ threads: 1 });
const folder = mkdtempSync(join(tmpdir(), 'wellposed-'));
const at = (name) => join(folder, name);
const bart = (...words) => python(TIMED, ['bart', 'nufft', ...words]);

function save(name, lengths, values) {
  writeFileSync(at(`${name}.hdr`), `# Dimensions\n${lengths.join(' ')}\n`);
  writeFileSync(at(`${name}.cfl`), Float32Array.from(values));
}

/** Of BART's first coil, after the factor by which its normalisation differs. */
function bartError(name, exact) {
  const found = new Float32Array(new Uint8Array(readFileSync(at(`${name}.cfl`))).buffer, 0, exact.length);
  const factor =
    exact.reduce((sum, value, k) => sum + value * found[k], 0) /
    found.reduce((sum, value) => sum + value ** 2, 0);
  return relativeError(
    Float64Array.from(found, (value) => factor * value),
    exact,
  );
}

const row = table(
  `nufft of ${COILS} coils`,
  'Problem',
  'Ours, s',
  'BART, s',
  'Speed-up',
  'Our error',
  "BART's",
);
try {
  for (const [shape, spokes] of [
    [[256, 256], 402],
    [[48, 48, 48], 1500],
  ]) {
    const random = seeded(1);
    const [n] = shape;
    const points = Array.from({ length: spokes }, () => random.vector(shape.length)).flatMap((direction) =>
      Array.from({ length: 2 * n }, (_, k) =>
        direction.map((part) => Math.fround((part / Math.hypot(...direction)) * ((k - n) / 2))),
      ),
    );
    const coordinates = Float64Array.from(points.flat());
    const exact = nufft(shape, coordinates, { tolerance: 1e-8 });
    const [x, y] = [exact.cols, exact.rows].map((length) =>
      Float64Array.from(random.vector(length), Math.fround),
    );
    const volume = [...shape, 1].slice(0, 3);
    const coilsOf = (values) =>
      new Float32Array(COILS * values.length).map((_, k) => values[k % values.length]);
    save(
      'points',
      [3, 2 * n, spokes],
      points.flatMap((point) => [...point.toReversed(), 0].slice(0, 3).flatMap((k) => [k, 0])),
    );
    save('x', [...volume, COILS], coilsOf(x));
    save('y', [1, 2 * n, spokes, COILS], coilsOf(y));
    for (const [name, input, words] of [
      ['apply', x, [at('points'), at('x')]],
      ['adjoint', y, ['-a', '-d', volume.join(':'), at('points'), at('y')]],
    ]) {
      const ours = () => {
        const A = nufft(shape, coordinates, { tolerance: TOLERANCE });
        return Array.from({ length: COILS }, () => A[name](input))[0];
      };
      const truth = exact[name](input);
      const { seconds, value } = processorSeconds(ours);
      const peer = bart(...words, at('out'));
      const figures = [seconds, peer, peer / seconds, relativeError(value, truth), bartError('out', truth)];
      row(
        `${shape.join(' × ')}, ${points.length} points, ${name}`,
        ...figures.map((figure) => rounded(figure, 2)),
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
