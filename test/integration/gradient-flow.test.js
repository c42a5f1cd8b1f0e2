// The baseline of Wang and Yan's flows, whose small steps take long.
import { expect, test } from 'vitest';
import { gradientFlow } from '../../src/methods.js';
import { aggregation, cahnHilliard } from '../support/flows.js';

function straight({ energy, options }, stepSize) {
  const minima = [];
  const onIteration = ({ x }) => void minima.push(Math.min(...x));
  const parameters = { variant: 'variable-metric', stepSize, maxInnerIterations: 2000, onIteration };
  return { status: gradientFlow(energy, { ...options, ...parameters }).status, least: Math.min(...minima) };
}

test('the variable metric takes a density to -0.05, and says so', () => {
  expect(straight(aggregation(), 0.01)).toEqual({ status: 'infeasible', least: expect.closeTo(-0.05, 2) });
});

test('the variable metric takes a phase field below -1, and blows up', () => {
  const { status, least } = straight(cahnHilliard(), 0.00025);
  expect([status, least < -1]).toEqual(['diverged', true]);
});
