// The queue on Redis as it is deployed: with users, replicas, sentinels, slots and little memory.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { collect, freePort, start, startRedis, until } from '../support/background.js';
import { built } from '../support/built.js';
import { BIN, commandIn } from '../support/command.js';
import { CUES } from '../support/own-operator.js';
import { ROOT, run } from '../support/process.js';
import { seeded } from '../support/random.js';
import {
  client,
  cluster,
  clusterNode,
  folder,
  frontOf,
  replicaOf,
  sentinelOf,
  server,
  worker,
} from '../support/redis.js';
import { range } from '../support/reference.js';

const { identity, scale } = built('wellposed');
const { fromModule } = built('wellposed/batch');
const { connectQueue, startWorker } = built('wellposed/queue');
const options = { method: 'lsqr' };
const patience = () => AbortSignal.timeout(90_000);

/** Solves 2x = b for many b, calls `midway` among the answers, and checks that each comes once. */
async function expectEveryRow(queue, midway = () => {}, { count = 120, length = 2 } = {}) {
  const problems = range(count).map((i) => new Float64Array(length).fill(i + 1));
  const A = scale(identity(length), 2);
  const found = [];
  for await (const { index, result, error } of queue.solveAll(problems, {
    A,
    options,
    chunkSize: 2,
    signal: patience(),
  }))
    if (found.push([index, error ?? result.x.at(-1)]) === count / 4) await midway();
  expect(found).toEqual(range(count).map((i) => [i, expect.closeTo((i + 1) / 2, 9)]));
}

const callsOf = (redis, command) =>
  Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(redis.ask('info', 'commandstats'))?.[1] ?? 0);

function logged(name) {
  const place = folder();
  const file = join(place, name);
  return { place, lines: () => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : []) };
}

test('a user without dangerous commands, with a password that is not encoded', async () => {
  const redis = await server();
  const password = '50%/of@f#';
  redis.ask('acl', 'setuser', 'app', 'on', `>${password}`, '~wellposed:*', '+@all', '-@dangerous');
  const [started, queue] = await Promise.all([
    worker(`redis://app:${password}@${redis.host}`),
    client(`redis://app:${encodeURIComponent(password)}@${redis.host}/0`),
  ]);
  await expectEveryRow(queue);
  expect(await started.stop('SIGTERM')).toBe(0);
  expect([started.output, queue.complaints]).toEqual([
    `waiting for jobs at ${redis.host}\nfinishing the jobs in hand\n`,
    [],
  ]);
});

test('a user who may not script, or a replica, is refused at the start; a right that is lost later is waited for', async () => {
  const redis = await server();
  const replica = await replicaOf(redis);
  const url = `redis://app:secret@${redis.host}`;
  redis.ask('acl', 'setuser', 'app', 'on', '>secret', '~*', '+@all', '-@scripting');
  for (const open of [connectQueue, startWorker])
    for (const [at, reason] of [
      [url, /NOPERM/],
      [replica.url, /READONLY/],
    ])
      await expect(open({ redis: at })).rejects.toMatchObject({
        code: 'RUNTIME_UNAVAILABLE',
        message: expect.stringMatching(reason),
      });
  redis.ask('acl', 'setuser', 'app', '+@scripting');
  const [started, queue] = await Promise.all([worker(url), client(redis.url)]);
  redis.ask('acl', 'setuser', 'app', '-@scripting');
  await until(() => started.output.includes('NOPERM'));
  const refusals = () => Number(/NOPERM:count=(\d+)/.exec(redis.ask('info', 'errorstats'))[1]);
  const before = refusals();
  await pause(1000);
  expect(refusals() - before).toBeLessThan(50);
  redis.ask('acl', 'setuser', 'app', '+@scripting');
  await expectEveryRow(queue);
});

test('a replica is promoted behind one address, and the old master turns read-only', async () => {
  const old = await server();
  const [next, front] = [await replicaOf(old), await frontOf(old)];
  const [queue] = await Promise.all([client(front.url, { inFlight: 4 }), worker(front.url)]);
  await expectEveryRow(queue, () => {
    next.ask('replicaof', 'no', 'one');
    old.ask('replicaof', '127.0.0.1', next.port);
    // The address follows late.
    setTimeout(() => Object.assign(front, { target: next }), 1000);
  });
  expect(queue.complaints).toContainEqual(expect.stringContaining('READONLY'));
});

test('a master vanishes behind one address without closing its connections', async () => {
  const [old, next] = [await server(), await server()];
  const front = await frontOf(old);
  const [queue] = await Promise.all([client(front.url, { inFlight: 4 }), worker(front.url)]);
  await expectEveryRow(queue, () => Object.assign(front, { target: next }).freeze());
  expect(queue.complaints).toContainEqual(expect.stringContaining('no answer'));
});

test('sentinels promote a replica when the master is killed', async () => {
  const master = await server();
  const replica = await replicaOf(master);
  const { host } = await sentinelOf(master);
  // The first sentinel takes connections and never answers.
  const mute = await server();
  mute.ask('client', 'pause', 120_000, 'all');
  const url = `redis+sentinel://${mute.host},${host}/main`;
  await expect(connectQueue({ redis: `${master.url},${replica.host}` })).rejects.toThrow(/no cluster/);
  await expect(connectQueue({ redis: `redis+sentinel://${host}/absent` })).rejects.toMatchObject({
    code: 'RUNTIME_UNAVAILABLE',
  });
  const [queue] = await Promise.all([client(url, { inFlight: 4 }), worker(url)]);
  await expectEveryRow(queue, () => master.stop());
  expect(replica.ask('role')).toMatch(/^master/);
});

test('a cluster of three, reached through any node, loses the master that holds the queue', async () => {
  const nodes = await cluster();
  const holder = nodes[Math.floor(nodes[0].ask('cluster', 'keyslot', 'solves') / 5462)];
  const others = nodes.filter((node) => node !== holder);
  const spare = await clusterNode();
  for (const node of nodes) spare.meet(node);
  await until(() => spare.ask('cluster', 'replicate', holder.ask('cluster', 'myid')) === 'OK');
  await until(() => spare.ask('info', 'replication').includes('master_link_status:up'));
  await until(() => others.every((node) => node.ask('cluster', 'nodes').includes('slave')));
  const [queue, started] = await Promise.all([
    client(others[0].url, { inFlight: 4 }),
    worker(`${holder.url},${others[1].host}`),
  ]);
  await expectEveryRow(queue);
  expect(holder.ask('keys', '*')).toMatch(/^wellposed:\{solves\}:solves:operator:/m);
  await expectEveryRow(queue, () => holder.stop());
  expect(spare.ask('role')).toMatch(/^master/);
  expect(await started.stop('SIGTERM')).toBe(0);
});

const SMALL = ['--maxmemory', '5mb', '--maxmemory-policy', 'noeviction'];

test.each([
  ['may', '+info'],
  ['may not', '-info'],
])('a run of ten times the memory of Redis, by a user who %s ask for its size', async (_, right) => {
  const redis = await server(...SMALL);
  redis.ask('acl', 'setuser', 'app', 'on', '>secret', '~*', '+@all', right);
  const url = `redis://app:secret@${redis.host}`;
  const queue = await client(url);
  const running = expectEveryRow(queue, undefined, { count: 320, length: 20_000 });
  // Without a worker at first, the chunks pile up.
  await until(() => (right === '+info' ? callsOf(redis, 'hset') > 2 : queue.complaints.length > 0));
  await Promise.all([worker(url), running]);
  expect(queue.complaints.some((message) => message.includes('full'))).toBe(right === '-info');
});

test('a Redis that others have filled is waited for, and old operators make way for new ones', async () => {
  const redis = await server(...SMALL);
  const [queue] = await Promise.all([client(redis.url, { inFlight: 4 }), worker(redis.url)]);
  await expectEveryRow(queue, () => {
    redis.ask('setrange', 'ballast', 6e6, 'x');
    void until(() => queue.complaints.length > 1).then(() => redis.ask('del', 'ballast'));
  });
  expect(queue.complaints[0]).toMatch(/full; waiting/);
  const column = (value, rows = 40_000) => ({ data: new Float64Array(rows).fill(value), rows, cols: 1 });
  const b = new Float64Array(40_000).fill(1);
  const answers = await collect(
    queue.solveAll(
      range(24).map((i) => ({ A: column(i + 1), b })),
      { signal: patience() },
    ),
  );
  expect(answers.map(({ result }) => result.x[0])).toBeNear(
    range(24).map((i) => 1 / (i + 1)),
    1e-10,
  );
  await expect(queue.solve(column(1, 1e6), b)).rejects.toThrow(/the maxmemory of Redis is 5242880/);
});

test.each([
  ['thread', CUES.dies],
  ['process', CUES.kills],
])('a problem that ends its %s does so three times, and fails alone', async (_, cue) => {
  const redis = await server();
  let isOver = false;
  onTestFinished(() => {
    isOver = true;
  });
  const supervise = async () => {
    while (!isOver) await (await worker(redis.url, 1)).ended;
  };
  const queue = await client(redis.url);
  const { place, lines } = logged('deaths');
  const problems = range(24).map((i) => [i === 5 ? cue : i + 1, 1]);
  const running = collect(
    queue.solveAll(problems, {
      A: fromModule('doubling', 'default', place),
      options,
      chunkSize: 8,
      signal: patience(),
    }),
  );
  void supervise();
  const answers = await running;
  isOver = true;
  expect(answers.map(({ result, error }) => error?.code ?? result.x[0])).toEqual(
    range(24).map((i) => (i === 5 ? 'WORKER_FAILED' : expect.closeTo((i + 1) / 2, 9))),
  );
  expect(lines()).toHaveLength(3);
});

test('the jobs of a client that was killed are stopped, and those that wait are never begun', async () => {
  const redis = await server();
  await worker(redis.url);
  const { place, lines } = logged('slow');
  const source = `
    import { fromModule } from 'wellposed/batch';
    import { connectQueue } from 'wellposed/queue';
    const queue = await connectQueue({ redis: '${redis.url}' });
    const A = fromModule('doubling', 'default', ${JSON.stringify(place)}, { slow: 200_000 });
    const problems = [${CUES.slow}, ${CUES.hangs}, ${CUES.kills}].map((cue) => [cue, 1]);
    await queue.solveAll(problems, { A, options: { method: 'lsqr' } }).next();`;
  const doomed = start(process.execPath, ['--input-type=module', '-e', source], { cwd: ROOT });
  onTestFinished(() => doomed.stop());
  await until(() => lines().length > 0);
  await doomed.stop();
  await expectEveryRow(await client(redis.url));
  expect(existsSync(join(place, 'deaths'))).toBe(false);
});

test('a worker that is told to end does so, also if Redis dies while it finishes a job', async () => {
  const redis = await server();
  const [started, queue] = await Promise.all([worker(redis.url), client(redis.url)]);
  const { place, lines } = logged('slow');
  queue
    .solve(fromModule('doubling', 'default', place, { slow: 2000 }), [CUES.slow, 1], options)
    .catch(() => {});
  await until(() => lines().length > 0);
  const ended = started.stop('SIGTERM');
  await until(() => started.output.includes('finishing'));
  await redis.stop();
  expect(await Promise.race([ended, pause(40_000, 'still running', { ref: false })])).toBe(0);
});

test('a server that is still loading its data is waited for', async () => {
  const [port, place] = [await freePort(), folder()];
  const first = await startRedis(port, place);
  const ask = (...words) => run('redis-cli', ['-h', '127.0.0.1', '-p', port, ...words]).stdout;
  ask('eval', "for i = 1, 2000 do redis.call('set', 'key' .. i, i) end", 0);
  ask('save');
  await first.stop();
  const slowly = ['--key-load-delay', 1000, '--loading-process-events-interval-bytes', 1024];
  const second = start('redis-server', ['--bind', '127.0.0.1', '--port', port, '--dir', place, ...slowly]);
  onTestFinished(() => second.stop());
  await until(() => second.output.includes('Loading RDB'));
  const [queue] = await Promise.all([client, worker].map((open) => open(`redis://127.0.0.1:${port}`)));
  expect(ask('info', 'errorstats')).toContain('LOADING');
  await expectEveryRow(queue);
});

test('a deadline ends a solve on a worker, and the wait for one', async () => {
  const redis = await server();
  const queue = await client(redis.url);
  await expect(queue.solve([[1]], [1], { deadline: Date.now() + 100 })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  await expect(queue.solve([[1]], [1], { onIteration() {} })).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  await worker(redis.url, 30);
  await queue.solve([[1]], [1]);
  const A = built('wellposed').convolution({ kernel: [1, 2, 1], shape: 50_000 });
  const endless = { penalty: 'l1', lambda: 1e-3, method: 'primal-dual', tolerance: 0, maxIterations: 1e9 };
  const { status } = await queue.solve(A, seeded(1).vector(50_000), {
    ...endless,
    deadline: Date.now() + 1500,
  });
  expect(status).toBe('time-limit');
});

test('the command line takes the URL from the environment, and never shows a password', async () => {
  const redis = await server('--requirepass', 'hunter2%hunter2');
  const url = `redis://:hunter2%hunter2@${redis.host}`;
  const cwd = folder();
  writeFileSync(join(cwd, 'A.csv'), '2\n');
  writeFileSync(join(cwd, 'b.csv'), '4\n6\n');
  const wellposed = commandIn(cwd);
  for (const line of [
    `worker --reddis=${url}`,
    `worker ${url}`,
    `worker --workers ${url}`,
    `worker --redis ${url} --queue ${url}`,
    `worker --redis ${url}/x`,
    `batch A.csv ${url} --out x.csv`,
    url,
  ]) {
    const { status, stdout, stderr } = wellposed(line);
    expect([status, stdout + stderr], line).toEqual([2, expect.not.stringContaining('hunter')]);
  }
  const started = await worker(url);
  const env = { ...process.env, WELLPOSED_REDIS_URL: url };
  const batch = start(process.execPath, [BIN, 'batch', 'A.csv', 'b.csv', '--out', 'x.jsonl'], { cwd, env });
  expect(await batch.ended).toBe(0);
  expect(redis.ask('--no-auth-warning', '-a', 'hunter2%hunter2', 'get', 'wellposed:solves:id')).toBe('2');
  expect(batch.output + started.output).not.toContain('hunter');
});
