// The oldest release that each peer range allows.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { start } from '../support/background.js';
import { ROOT, run } from '../support/process.js';
import { cluster, replicaOf, sentinelOf, server } from '../support/redis.js';

const cwd = mkdtempSync(join(tmpdir(), 'wellposed-peers-'));

beforeAll(() => {
  const oldest = Object.entries(manifest.peerDependencies).map(
    ([name, range]) => `${name}@${range.match(/[\d.]+/)}`,
  );
  writeFileSync(join(cwd, 'package.json'), '{}');
  const words = ['install', '--no-audit', '--no-fund', '--prefer-offline', '--ignore-scripts'];
  run('npm', [...words, ...oldest, `piscina@${manifest.dependencies.piscina}`], { cwd, timeout: 400_000 });
  for (const name of ['package.json', 'dist', 'wasm'])
    cpSync(join(ROOT, name), join(cwd, 'node_modules/wellposed', name), { recursive: true });
});
afterAll(() => rmSync(cwd, { recursive: true }));

/** What `body` returns with the entry's `names`, as an ES module and as CommonJS. */
async function bothWays(names, entry, body) {
  const heads = { mjs: `import ${names} from '${entry}';`, cjs: `const ${names} = require('${entry}');` };
  const outputs = [];
  for (const [type, head] of Object.entries(heads)) {
    const text = `${head} (async () => { ${body} })().then((found) => console.log(JSON.stringify(found)));`;
    writeFileSync(join(cwd, `main.${type}`), text);
    const started = start(process.execPath, [`main.${type}`], { cwd, timeout: 60_000 });
    onTestFinished(() => started.stop());
    expect(await started.ended, started.output).toBe(0);
    outputs.push(JSON.parse(started.output));
  }
  expect(outputs[1]).toEqual(outputs[0]);
  return outputs[0];
}

async function withUser() {
  const redis = await server();
  redis.ask('acl', 'setuser', 'app', 'on', '>secret', '~wellposed:*', '+@all', '-@dangerous');
  return `redis://app:secret@${redis.host}`;
}

async function withSentinel() {
  const master = await server();
  await replicaOf(master);
  return `redis+sentinel://${(await sentinelOf(master)).host}/main`;
}

test.each([
  ['a user without INFO', withUser],
  ['sentinels', withSentinel],
  ['a cluster', async () => (await cluster())[0].url],
])('the queue solves on %s, and lets the process end', async (_, deploy) => {
  const body = `
    const redis = '${await deploy()}';
    const [worker, queue] = await Promise.all([startWorker({ redis, workers: 1 }), connectQueue({ redis })]);
    const { x } = await queue.solve([[2]], [6]);
    await Promise.all([queue.close(), worker.close()]);
    return [...x];`;
  expect(await bothWays('{ connectQueue, startWorker }', 'wellposed/queue', body)).toBeNear([3], 1e-14);
});

test('the adapters of ml-matrix and ml-fcnnls work', async () => {
  const product = 'const A = Matrix.eye(20).mul(2); return inverse(A.mmul(A).transpose()).diag();';
  expect(await bothWays('{ Matrix, inverse }', 'wellposed/backend/ml-matrix', product)).toEqual(
    Array(20).fill(0.25),
  );
  const fit = 'return fcnnls([[2, 0], [0, 1]], [[6], [-1]], { interceptAtZero: true }).K.to1DArray();';
  expect(await bothWays('{ fcnnls }', 'wellposed/backend/ml-fcnnls', fit)).toBeNear([3, 0], 1e-14);
});
