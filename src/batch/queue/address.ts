// Reads the URL of Redis. It may hold a password, so no message repeats it.
import { WellposedError } from '../../runtime/errors.js';

export interface Address {
  /** One server, some nodes of a cluster, or the sentinels. */
  readonly nodes: { host: string; port: number }[];
  /** The name by which sentinels know the server. */
  readonly master?: string;
  /** For ioredis: the user, the database, TLS and whatever the query gives. */
  readonly options: Record<string, unknown>;
  /** The hosts, which are safe to print. */
  readonly label: string;
}

const [SERVER_PORT, SENTINEL_PORT] = [6379, 26379];

function malformed(): WellposedError {
  return new WellposedError(
    'INVALID_ARGUMENT',
    'redis must be a URL such as redis://localhost:6379 or redis+sentinel://host:26379/master; found something else',
  );
}

/** Text that is not percent-encoded is meant as it stands. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function readNode(text: string, usualPort: number): Address['nodes'][number] {
  const [, bracketed, name, port] = /^(?:\[([\da-f:.]+)\]|([\p{L}\p{N}_.-]+))(?::(\d*))?$/iu.exec(text) ?? [];
  if (!(bracketed ?? name) || Number(port) > 65535) throw malformed();
  return { host: bracketed ?? name, port: port ? Number(port) : usualPort };
}

export function readAddress(url: unknown): Address {
  const parts =
    typeof url === 'string' && /^redis(s?)(\+sentinel)?:\/\/(.*?)(?:\?(\w+=.*))?$/.exec(url.trim());
  if (!parts) throw malformed();
  const [, secure, sentinel, place, query] = parts;
  // A password may hold @, / and #, so it ends at the last @.
  const at = place.lastIndexOf('@');
  const [user, ...password] = place.slice(0, Math.max(0, at)).split(':');
  const [label, ...path] = place.slice(at + 1).split('/');
  const master = sentinel ? decoded(path.shift() ?? '') : undefined;
  if (master === '' || !/^\d*\/?$/.test(path.join('/'))) throw malformed();
  const given = [...new URLSearchParams(query)].map(([name, value]) => [
    name,
    /^\d+$/.test(value) && !/password|name/i.test(name) ? Number(value) : value,
  ]);
  const options = {
    ...(secure && { tls: {} }),
    ...(secure && sentinel && { enableTLSForSentinelMode: true, sentinelTLS: {} }),
    ...Object.fromEntries(given),
    ...(user && { username: decoded(user) }),
    ...(password.length > 0 && { password: decoded(password.join(':')) }),
    ...(path[0] && { db: Number(path[0]) }),
  };
  const nodes = label.split(',').map((node) => readNode(node, sentinel ? SENTINEL_PORT : SERVER_PORT));
  return { nodes, master, options, label };
}
