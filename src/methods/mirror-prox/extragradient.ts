import { clonePoint, copyPoint, type MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { Vector } from '../../linalg/vector.js';
import type { Block } from './blocks.js';

/** A point z, with all blocks one after another, and F(z). */
export interface Sample {
  readonly z: Vector;
  readonly field: Vector;
}

/** The first step size, and the bounds of the search. A step of the least size is accepted untested. */
export interface StepSizes {
  first: number;
  least: number;
  most: number;
}

const GROWTH = 1.2;
const MOST_TRIALS = 200;

/** The steps of Mirror Prox for a monotone field F on a product of sets, and their weighted averages. */
export class Extragradient {
  /** The point whose field the last step followed. */
  readonly leader: Sample;
  /** The averages of the leaders and of their fields since the last restart. */
  readonly mean: Sample;
  /** The average of ⟨F(z), z⟩ over the same points. */
  meanProduct = 0;
  /** Evaluations of F. */
  calls = 0;
  private readonly centre: Sample;
  private readonly next: Vector;
  private readonly work: Vector;
  private points: MirrorPoint[];
  private trials: MirrorPoint[];
  private stepSize: number;
  private weight = 0;

  constructor(
    private readonly blocks: readonly Block[],
    private readonly evaluate: (z: Vector, out: Vector) => void,
    private readonly sizes: StepSizes,
  ) {
    const length = blocks.reduce((total, { size }) => total + size, 0);
    [this.leader, this.mean, this.centre] = [0, 1, 2].map(() => ({
      z: Vector.zeros(length),
      field: Vector.zeros(length),
    }));
    this.next = Vector.empty(length);
    this.work = Vector.empty(length);
    this.points = blocks.map(({ start }) => clonePoint(start));
    this.trials = blocks.map(({ start }) => clonePoint(start));
    this.stepSize = sizes.first;
    this.restart(false);
  }

  /** Empties the averages, and unless `warm` returns to the start. The step size carries over. */
  restart(warm: boolean): void {
    this.weight = 0;
    if (warm) return;
    for (const [k, part] of partsOf(this.centre.z, this.blocks).entries())
      this.blocks[k].read(copyPoint(this.blocks[k].start, this.points[k]), part);
  }

  /** False if no step size passed the test. */
  step(): boolean {
    const { centre, leader, next, sizes } = this;
    this.sample(centre);
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      this.prox(centre.field, leader.z);
      this.prox(this.sample(leader), next);
      if (this.stepSize <= sizes.least || this.isShortEnough()) {
        this.accept();
        return true;
      }
      this.stepSize = Math.max(this.stepSize / 2, sizes.least);
    }
    return false;
  }

  private sample({ z, field }: Sample): Vector {
    this.calls++;
    this.evaluate(z, field);
    return field;
  }

  private prox(field: Vector, out: Vector): void {
    const [slopes, parts] = [partsOf(field, this.blocks), partsOf(out, this.blocks)];
    for (const [k, block] of this.blocks.entries())
      block.step(this.points[k], this.stepSize, slopes[k], this.trials[k], parts[k]);
  }

  private isShortEnough(): boolean {
    const { leader, points, trials } = this;
    const distance = this.blocks.reduce(
      (total, { map, range }, k) => total + map.distance(trials[k], points[k]) / range,
      0,
    );
    return this.stepSize * leader.field.dot(this.work.combine(1, leader.z, -1, this.next)) <= distance;
  }

  private accept(): void {
    const { leader, mean, centre, stepSize } = this;
    this.weight += stepSize;
    const share = stepSize / this.weight;
    mean.z.combine(1 - share, mean.z, share, leader.z);
    mean.field.combine(1 - share, mean.field, share, leader.field);
    this.meanProduct = (1 - share) * this.meanProduct + share * leader.field.dot(leader.z);
    centre.z.copy(this.next);
    [this.points, this.trials] = [this.trials, this.points];
    this.stepSize = Math.min(GROWTH * stepSize, this.sizes.most);
  }
}

export function partsOf(z: Vector, blocks: readonly { size: number }[]): Vector[] {
  let end = 0;
  return blocks.map(({ size }) => {
    end += size;
    return z.part(end - size, size);
  });
}

/** How far a search may lengthen a step that suits the sets. Beyond this, rounding spoils the prox maps. */
export const MOST_GROWTH = 1e8;
