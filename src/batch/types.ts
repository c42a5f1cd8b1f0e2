// What users see of the pool and the queue.
import type {
  DeblurOptions,
  ImageLike,
  ImagingResult,
  InpaintOptions,
  ReconstructOptions,
  ReconstructResult,
  RestoreOptions,
} from '../imaging/index.js';
import type { Progress, Result } from '../iteration/result.js';
import type { OperatorLike } from '../operators/types.js';
import type { NumberArray } from '../runtime/checks.js';
import type { IterativeOptions } from '../solve/iterative.js';
import type { SolveSettings, SparseSettings } from '../solve/options.js';

/** An operator as plain JSON: the function that makes it, and that function's arguments. */
export interface OperatorDescription {
  readonly format: 'wellposed-operator';
  readonly version: 1;
  readonly type: string;
  readonly arguments: readonly unknown[];
}

type Describable = 'penalty' | 'basis' | 'regulariser';

type Travelling<Options> = Options extends unknown
  ? Omit<Options, 'signal' | 'onIteration' | Describable> & {
      [Name in Describable & keyof Options]?: Options[Name] | OperatorDescription;
    }
  : never;

/** The options of `solve` that can travel. A description may stand for an operator or a penalty. */
export type BatchOptions = Travelling<SolveSettings | SparseSettings | IterativeOptions>;

export interface Problem<Id = unknown> {
  b: NumberArray;
  /** By default the run's. */
  A?: OperatorLike | OperatorDescription;
  /** They are added to the run's. */
  options?: BatchOptions;
  /** Anything; it comes back with the answer and is not sent. */
  id?: Id;
}

/** The answer to the problem at `index` of the input: its result, or why it has none. */
export type Answer<Id = unknown> = { index: number; id?: Id } & (
  | { result: Result; error?: undefined }
  | { result?: undefined; error: Error }
);

export interface RunOptions {
  /** For the problems that bring none. */
  A?: OperatorLike | OperatorDescription;
  /** For every problem. `timeLimit` applies to each by itself. */
  options?: BatchOptions;
  /** Whether answers keep the order of the input. Default true. */
  ordered?: boolean;
  /** Ends the run and its solves in progress; the iteration then throws the signal's reason. */
  signal?: AbortSignal;
  /** The most problems that travel together. By default it grows with the input, up to 512. */
  chunkSize?: number;
}

export type Problems<Id> = Iterable<Problem<Id> | NumberArray> | AsyncIterable<Problem<Id> | NumberArray>;

/** What ends a pipeline that runs elsewhere, as for `solve`. */
export interface Limits {
  signal?: AbortSignal;
  deadline?: number | Date;
  timeLimit?: number;
}

type Remote<Options> = Omit<Options, 'signal' | 'onIteration' | 'onProgress'> & Limits;

/** Solves problems elsewhere, and leaves the event loop free. */
export interface BatchSolver {
  /** `solve` for one problem. If `signal` aborts, it rejects with the signal's reason. */
  solve(
    A: OperatorLike | OperatorDescription,
    b: NumberArray,
    options?: BatchOptions & { signal?: AbortSignal },
  ): Promise<Result>;
  /** The same with progress, or with a deadline. */
  solve(
    A: OperatorLike | OperatorDescription,
    b: NumberArray,
    options: BatchOptions & {
      signal?: AbortSignal;
      /** In a pool: called for the first step, and then at most ten times a second. What it throws ends the solve. */
      onIteration?: (progress: Progress) => unknown;
      /**
       * A Date, or a time such as `Date.now() + 500`. A solve that has begun then ends as 'time-limit'; one that
       * still waits rejects with a TimeoutError.
       */
      deadline?: number | Date;
    },
  ): Promise<Result>;
  /** One answer for each problem or bare right-hand side. Input is read only as fast as answers are taken. */
  solveAll<Id = unknown>(
    problems: Problems<Id>,
    run?: RunOptions,
  ): AsyncGenerator<Answer<Id>, void, undefined>;
  /** These four are the functions of `wellposed/imaging`. Their options must be plain data. */
  deblur(image: ImageLike, options: Remote<DeblurOptions>): Promise<ImagingResult>;
  denoise(image: ImageLike, options?: Remote<RestoreOptions>): Promise<ImagingResult>;
  inpaint(image: ImageLike, options?: Remote<InpaintOptions>): Promise<ImagingResult>;
  reconstruct(sinogram: ImageLike, options?: Remote<ReconstructOptions>): Promise<ReconstructResult>;
  /** Ends the runs in progress, and frees the threads or connections. */
  close(): Promise<void>;
}

export interface PoolOptions {
  /** Solves that run at once, each on a thread of its own. Default: the cores available. */
  workers?: number;
  /** The threads that each solve may use. Default 1. */
  threads?: number;
}

export interface QueueOptions {
  /** Such as redis://localhost:6379, which may be a node of a cluster, or redis+sentinel://host:26379/master. rediss means TLS. */
  redis: string;
  /** Keeps apart several queues on one server. Default 'solves'. */
  queue?: string;
}

export interface ClientOptions extends QueueOptions {
  /** The chunks that one run may have under way. About twice the workers' threads in all keeps them busy. Default 64. */
  inFlight?: number;
  /** Hears why a run waits: Redis is away, full, or failing over. */
  onError?: (error: Error) => void;
}

export interface WorkerOptions extends QueueOptions, PoolOptions {
  /** The modules that jobs may name: for each name, a path or file URL on this machine. Default: none. */
  modules?: Readonly<Record<string, string | URL>>;
  /** In milliseconds: a job whose worker has been silent for about this long goes to another, and one whose client has been is dropped. Default 30,000. */
  lockTime?: number;
  /** Hears of lost connections and the like, from which the worker recovers by itself. */
  onError?: (error: Error) => void;
}

export interface QueueWorker {
  /** Takes no more jobs, finishes those in hand and disconnects. */
  close(): Promise<void>;
}
