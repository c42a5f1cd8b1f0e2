import { Control } from '../../iteration/control.js';
import { PROBLEM_OPTIONS, type ProblemOptions, readProblem } from './problem.js';
import { type PowerOptions, readGeometry } from './read-mirror.js';
import { DualState } from './state.js';
import { STOP_OPTIONS, type StopDefaults, Stopping } from './stopping.js';
import type { MirrorOptions, StopOptions } from './types.js';

type Options = ProblemOptions & MirrorOptions & PowerOptions & StopOptions;

export interface Beginning {
  readonly state: DualState;
  readonly stopping: Stopping;
}

/** The checked limits of a call that takes the options of every dual-state method, and its `own`. */
export function controlFor(name: string, options: StopOptions, own: readonly string[]): Control {
  return new Control(options, name, [...PROBLEM_OPTIONS, ...STOP_OPTIONS, ...own]);
}

/** Reads the problem, the mirror map, the start and the stopping rule, in the current scope. */
export function begin(
  control: Control,
  model: unknown,
  b: unknown,
  options: Options,
  defaults?: StopDefaults,
): Beginning {
  const problem = readProblem(model, b, options);
  const state = new DualState(problem, readGeometry(problem, options, control.start(problem.X.size)));
  return { state, stopping: new Stopping(state, options, control, defaults) };
}
