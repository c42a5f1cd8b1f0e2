import { expect, test } from 'vitest';
import { readAddress } from '../../src/batch/queue/address.js';

test.each([
  ['redis://cache', { nodes: [{ host: 'cache', port: 6379 }], options: {} }],
  [
    'rediss://me:p%40ss@[::1]:7/3?family=6',
    {
      nodes: [{ host: '::1', port: 7 }],
      options: { tls: {}, username: 'me', password: 'p@ss', db: 3, family: 6 },
    },
  ],
  ['redis://:100%:/a@b#?@cache/', { label: 'cache', options: { password: '100%:/a@b#?' } }],
  ['redis://cache?password=007', { label: 'cache', options: { password: '007' } }],
  [
    'redis://a:1,b',
    {
      nodes: [
        { host: 'a', port: 1 },
        { host: 'b', port: 6379 },
      ],
      options: {},
    },
  ],
  [
    'redis+sentinel://:x@a/main/2?sentinelPassword=y@z',
    {
      nodes: [{ host: 'a', port: 26379 }],
      master: 'main',
      options: { password: 'x', db: 2, sentinelPassword: 'y@z' },
    },
  ],
])('%s', (url, expected) => {
  expect(readAddress(url)).toMatchObject(expected);
  expect(readAddress(url).options).toEqual(expected.options);
});

test.each([
  5,
  'cache:6379',
  'http://cache',
  'redis://',
  'redis://:secret',
  'redis://:secret@cache:99999',
  'redis://cache/x',
  'redis+sentinel://cache',
])('%s is refused without being quoted', (url) =>
  expect(() => readAddress(url)).toFailWith('INVALID_ARGUMENT', /found something else$/),
);
