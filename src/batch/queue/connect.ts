import { checkInteger, checkOptions } from '../../runtime/checks.js';
import { dispatcher } from '../dispatcher.js';
import type { BatchSolver, ClientOptions } from '../types.js';
import { Client } from './client.js';
import { Link } from './link.js';

/** Like a pool, but solved by the workers of a Redis server. Its connections keep the process alive until `close`. */
export async function connectQueue(options: ClientOptions): Promise<BatchSolver> {
  const { inFlight = 64 } = checkOptions(options, 'connectQueue', ['redis', 'queue', 'inFlight', 'onError']);
  checkInteger(inFlight, 'inFlight');
  return dispatcher(new Client(await Link.open(options), inFlight));
}
