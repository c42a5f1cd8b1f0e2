// The queue on a real Redis server, on loopback, with workers in processes of their own.

import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { unpackReplies } from '../../src/batch/chunk.js';
import { fromLetter } from '../../src/batch/queue/link.js';
import { collect, freePort, start, startRedis, until } from '../support/background.js';
import { built } from '../support/built.js';
import { BIN, commandIn } from '../support/command.js';
import { CUES } from '../support/own-operator.js';
import { ROOT, run } from '../support/process.js';
import { seeded } from '../support/random.js';
import { range } from '../support/reference.js';

const { convolution, solve } = built('wellposed');
const { fromModule } = built('wellposed/batch');
const { connectQueue } = built('wellposed/queue');
const OWN = join(ROOT, 'test/support/own-operator.js');
const scratch = mkdtempSync(join(tmpdir(), 'wellposed-queue-'));
const port = await freePort();
const redis = `redis://127.0.0.1:${port}`;
const ask = (...words) => run('redis-cli', ['-h', '127.0.0.1', '-p', port, ...words]).stdout.trim();
const random = seeded(6);
const options = { method: 'lsqr' };
const endings = [];
let server;

beforeAll(async () => {
  server = await startRedis(port, scratch);
});
afterEach(async () => {
  for (const end of endings.splice(0).reverse()) await end();
  ask('flushall');
});
afterAll(() => server.stop().then(() => rmSync(scratch, { recursive: true })));

async function worker(lockSeconds = '2') {
  const words = [
    'worker',
    '--redis',
    redis,
    '--workers',
    '1',
    '--lock-time',
    lockSeconds,
    '--allow',
    `doubling=${OWN}`,
  ];
  const started = start(process.execPath, [BIN, ...words]);
  endings.push(() => started.stop());
  await until(() => started.output.includes('waiting for jobs'));
  return started;
}

async function client(settings) {
  const queue = await connectQueue({ redis, ...settings });
  endings.push(() => queue.close());
  return queue;
}

function own(settings = {}) {
  const folder = mkdtempSync(join(scratch, 'own-'));
  const file = join(folder, 'slow');
  const begunBy = () => (existsSync(file) ? readFileSync(file, 'utf8').match(/^\d+/gm).map(Number) : []);
  return { A: fromModule('doubling', 'default', folder, settings), begunBy };
}

test.each([
  ['forgets everything', []],
  ['keeps its data', ['--appendonly', 'yes']],
])(
  'a worker is killed in mid-job and Redis restarts and %s: every result comes once',
  async (_, settings) => {
    const folder = mkdtempSync(join(scratch, 'data-'));
    const restart = async () => {
      await server.stop();
      server = await startRedis(port, folder, ...settings);
    };
    await restart();
    const [queue, ...workers] = await Promise.all([client({ inFlight: 6 }), worker(), worker()]);
    const { A, begunBy } = own({ pause: 2, slow: 1500 });
    const problems = range(200).map((i) => [i === 20 ? CUES.slow : i + 1, 1]);
    const killing = until(() => begunBy().length > 0).then(() =>
      workers.find(({ pid }) => pid === begunBy()[0]).stop(),
    );
    const answers = [];
    for await (const answer of queue.solveAll(problems, { A, options, chunkSize: 4 }))
      if (answers.push(answer) === 100) await restart();
    expect(await killing).toBe('SIGKILL');
    expect(begunBy()).toHaveLength(2);
    expect(answers.map(({ index }) => index)).toEqual(range(200));
    for (const { index, result } of answers) expect(result.x).toBeNear([problems[index][0] / 2, 0.5], 1e-12);
  },
);

test('an operator is stored once, finished jobs leave nothing, and a worker ends gracefully', async () => {
  const [queue, started] = await Promise.all([client(), worker('30')]);
  const [A, problems] = [random.matrix(30, 10), range(500).map(() => random.vector(30))];
  const lasso = { penalty: 'l1', lambda: 1 };
  ask('config', 'resetstat');
  for (const copy of [A, structuredClone(A)])
    for await (const { index, result } of queue.solveAll(problems, {
      A: copy,
      options: lasso,
      chunkSize: 50,
    }))
      expect(result.x).toBeNear(solve(A, problems[index], lasso).x, 1e-12, 1);
  await queue.close();
  expect(await started.stop('SIGTERM')).toBe(0);
  const keys = ask('keys', '*')
    .split('\n')
    .map((key) => key.replace('wellposed:solves:', ''));
  const ours = keys.filter((key) => !['meta', 'id', 'events', 'stalled-check', 'marker'].includes(key));
  expect(ours).toEqual([expect.stringMatching(/^operator:[0-9a-f]{64}$/)]);
  expect(Number(ask('ttl', `wellposed:solves:${ours[0]}`))).toBeGreaterThan(0);
  expect(ask('get', 'wellposed:solves:id')).toBe('20');
});

test('a solve that outlasts its lock twice over keeps it', async () => {
  const [queue] = await Promise.all([client(), worker(), worker()]);
  const { A, begunBy } = own({ slow: 5000 });
  expect((await queue.solve(A, [CUES.slow, 1], options)).x).toBeNear([CUES.slow / 2, 0.5], 1e-12);
  expect(begunBy()).toHaveLength(1);
});

test('a worker loads only the modules that its owner allowed, and survives bad items', async () => {
  const [queue] = await Promise.all([client(), worker('30')]);
  const [stranger, mark] = [join(scratch, 'stranger.mjs'), join(scratch, 'loaded')];
  writeFileSync(
    stranger,
    `import { writeFileSync } from 'node:fs'; writeFileSync(${JSON.stringify(mark)}, '');`,
  );
  for (const name of [stranger, OWN, 'constructor'])
    await expect(queue.solve(fromModule(name), [1, 1])).rejects.toThrow(/has not allowed the module/);
  expect(existsSync(mark)).toBe(false);
  const answers = await collect(
    queue.solveAll([[1, 1], [CUES.dies, 1], [1], [2, 1]], { A: own().A, options, chunkSize: 4 }),
  );
  expect(answers.map(({ error }) => error?.code)).toEqual([
    undefined,
    'WORKER_FAILED',
    'SHAPE_MISMATCH',
    undefined,
  ]);
});

test('a signal frees the worker from an endless solve', async () => {
  const [queue] = await Promise.all([client(), worker('30')]);
  await queue.solve([[1]], [1]);
  const endless = {
    penalty: 'l1',
    lambda: 1e-3,
    method: 'primal-dual',
    tolerance: 0,
    maxIterations: 1e9,
    signal: AbortSignal.timeout(700),
  };
  const large = convolution({ kernel: [1, 2, 1], shape: 50_000 });
  await expect(queue.solve(large, random.vector(50_000), endless)).rejects.toThrow(/timeout/);
  expect((await queue.solve([[2]], [6])).x).toBeNear([3], 1e-14);
});

test('a worker answers a stored job of version 1 as it was answered then, and refuses a later version', async () => {
  const { keys, job, letter } = JSON.parse(readFileSync(join(ROOT, 'test/batch/samples/job-1.json'), 'utf8'));
  const connection = new Redis(redis);
  const queue = new Queue('solves', { connection, prefix: 'wellposed' });
  endings.push(() => queue.close().then(() => connection.disconnect()));
  const bytes = (text) => Buffer.from(text, 'base64');
  for (const [key, value] of Object.entries(keys))
    if (typeof value === 'string') await connection.set(key, bytes(value));
    else for (const [field, text] of Object.entries(value)) await connection.hset(key, field, bytes(text));
  const later = await queue.add('solve', { ...job, version: 2 });
  await Promise.all([queue.add('solve', job), worker('30')]);
  const [, answered] = await connection.blpopBuffer(`wellposed:solves:inbox:${job.client}`, 60);
  // A is diag(2, 4), so each x is a soft threshold.
  for (const [number, body] of [bytes(letter), answered].map(fromLetter)) {
    const replies = unpackReplies(body);
    expect(number).toBe(job.number);
    expect(replies).toMatchObject([
      { status: 'converged', converged: true, lambda: 4, objective: expect.closeTo(12.5, 12) },
      { status: 'converged', lambda: 8, warnings: [] },
      { failure: { name: 'WellposedError', code: 'SHAPE_MISMATCH' } },
    ]);
    expect([...replies[0].x, ...replies[1].x]).toBeNear([1, 1.5, 1, 1.5], 1e-9);
  }
  await until(() => later.isFailed());
  expect((await queue.getJob(later.id)).failedReason).toMatch(
    /wellposed-job 2; this worker reads wellposed-job 1/,
  );
});

test('warnings and the rank come back from a worker', async () => {
  await worker('30');
  const queue = await client();
  const [{ result }] = await collect(
    queue.solveAll([{ b: [1, 2] }], {
      A: [
        [1, 1],
        [2, 2],
      ],
    }),
  );
  expect(result).toMatchObject({ rank: 1, warnings: [{ code: 'rank-deficient' }] });
});

test('wellposed batch --redis writes what the local pool writes', async () => {
  await worker('30');
  const table = (rows) => rows.join('\n');
  writeFileSync(join(scratch, 'A.csv'), table(random.matrix(8, 4)));
  writeFileSync(join(scratch, 'b.csv'), table(random.matrix(30, 8)));
  const wellposed = commandIn(scratch);
  expect(wellposed(`batch A.csv b.csv --nonnegative --out far.csv --redis ${redis}`).status).toBe(0);
  expect(wellposed('batch A.csv b.csv --nonnegative --out near.csv').status).toBe(0);
  expect(readFileSync(join(scratch, 'far.csv'), 'utf8')).toBe(
    readFileSync(join(scratch, 'near.csv'), 'utf8'),
  );
});

test('a server that refuses or is absent is reported at once, without the password', async () => {
  const guardedPort = await freePort();
  const guarded = await startRedis(guardedPort, scratch, '--requirepass', 'right');
  const attempt = () =>
    connectQueue({ redis: `redis://:mistaken@127.0.0.1:${guardedPort}` }).catch((error) => error);
  const refused = await attempt();
  await guarded.stop();
  for (const error of [refused, await attempt()]) {
    expect(error).toMatchObject({
      code: 'RUNTIME_UNAVAILABLE',
      message: expect.stringContaining('cannot use Redis at 127.0.0.1'),
    });
    expect(error.message).not.toContain('mistaken');
  }
});

test('restores a picture', async () => {
  await worker();
  const queue = await connectQueue({ redis });
  endings.push(() => queue.close());
  const image = { data: Float64Array.from(range(900), (k) => Math.sin(k * k)), shape: [30, 30] };
  const there = await queue.deblur(image, { gaussian: 1 });
  expect(there.image).toEqual(built('wellposed/imaging').deblur(image, { gaussian: 1 }).image);
});
