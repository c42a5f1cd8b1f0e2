// Redis deployments on loopback, and workers and clients for them. Each ends with the test that started it.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { freePort, start, startRedis, until } from './background.js';
import { built } from './built.js';
import { BIN } from './command.js';
import { ROOT, run } from './process.js';

export const OWN = join(ROOT, 'test/support/own-operator.js');

export function folder() {
  const path = mkdtempSync(join(tmpdir(), 'wellposed-redis-'));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

function handleOf(port, process) {
  onTestFinished(() => process.stop());
  const ask = (...words) => run('redis-cli', ['-h', '127.0.0.1', '-p', port, ...words]).stdout.trim();
  return { port, ask, stop: process.stop, host: `127.0.0.1:${port}`, url: `redis://127.0.0.1:${port}` };
}

export async function server(...settings) {
  const port = await freePort();
  return handleOf(port, await startRedis(port, folder(), '--repl-diskless-sync-delay', '0', ...settings));
}

export async function replicaOf(master) {
  const replica = await server('--replicaof', '127.0.0.1', master.port);
  await until(() => replica.ask('info', 'replication').includes('master_link_status:up'));
  return replica;
}

/** It knows the master as 'main'. */
export async function sentinelOf(master) {
  const [port, cwd] = [await freePort(), folder()];
  const lines = [
    `port ${port}`,
    'bind 127.0.0.1',
    `sentinel monitor main 127.0.0.1 ${master.port} 1`,
    'sentinel down-after-milliseconds main 1000',
    'sentinel failover-timeout main 3000',
  ];
  writeFileSync(join(cwd, 'sentinel.conf'), lines.join('\n'));
  const started = start('redis-server', ['sentinel.conf', '--sentinel'], { cwd });
  const sentinel = handleOf(port, started);
  await until(() => started.output.includes('+slave'));
  return sentinel;
}

export async function clusterNode() {
  const bus = await freePort();
  const node = await server(
    '--cluster-enabled',
    'yes',
    '--cluster-port',
    bus,
    '--cluster-node-timeout',
    '2000',
  );
  return { ...node, meet: (other) => other.ask('cluster', 'meet', '127.0.0.1', node.port, bus) };
}

/** Three masters. */
export async function cluster() {
  const nodes = [await clusterNode(), await clusterNode(), await clusterNode()];
  for (const [i, node] of nodes.entries()) {
    node.ask('cluster', 'addslotsrange', 5462 * i, Math.min(5462 * i + 5461, 16383));
    node.ask('cluster', 'set-config-epoch', i + 1);
  }
  for (const node of nodes.slice(1)) node.meet(nodes[0]);
  await until(() => nodes.every((node) => node.ask('cluster', 'info').includes('cluster_state:ok')));
  return nodes;
}

/** One address for whichever server is `target`. Open connections stay where they are, as after a change in the DNS. */
export async function frontOf(target) {
  const sockets = [];
  const listener = createServer((near) => {
    const far = connect(front.target.port, '127.0.0.1');
    sockets.push(near, far);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.on('error', () => to.destroy()).pipe(to);
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    listener.close();
  });
  const front = {
    target,
    url: `redis://127.0.0.1:${listener.address().port}`,
    /** The open connections pass nothing more, and are not closed either. */
    freeze() {
      for (const socket of sockets) socket.unpipe().resume();
    },
  };
  return front;
}

export async function worker(url, lockSeconds = 2) {
  const words = ['worker', '--workers', '1', '--lock-time', lockSeconds, '--allow', `doubling=${OWN}`];
  const started = start(process.execPath, [BIN, ...words], {
    env: { ...process.env, WELLPOSED_REDIS_URL: url },
  });
  onTestFinished(() => started.stop());
  await Promise.race([
    until(() => started.output.includes('waiting for jobs')),
    started.ended.then(() => Promise.reject(new Error(started.output))),
  ]);
  return started;
}

/** `complaints` collects what `onError` hears. */
export async function client(redis, settings) {
  const complaints = [];
  const onError = ({ message }) => complaints.push(message);
  const queue = await built('wellposed/queue').connectQueue({ redis, onError, ...settings });
  onTestFinished(() => queue.close());
  return { ...queue, complaints };
}
