export * from '../../../src/index.js';
export * from '../../../src/methods.js';
export * from '../../../src/problems/index.js';

/** A run's result with every iterate, the start left out. */
export function traced(method, A, b, options, look = (x) => x) {
  const trace = [];
  return { ...method(A, b, { ...options, onIteration: ({ x }) => trace.push(look(x)) }), trace };
}
