import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { Linearisation, NonlinearMap, ResidentMap } from '../../operators/nonlinear-map.js';
import { WellposedError } from '../../runtime/errors.js';

class SystemLinearisation extends Linearisation {
  private readonly points: Linearisation[];
  private readonly term: Vector;

  constructor(private readonly system: SystemMap) {
    super();
    this.points = system.parts.map((part) => part.linearisation());
    this.term = Vector.empty(system.cols);
  }

  protected computeValue(x: Vector, out: Vector): Vector {
    for (const [k, point] of this.points.entries()) point.evaluate(x, this.system.slice(out, k));
    return out;
  }

  protected computeDerivative(): LinearMap {
    const { system, points, term } = this;
    const apply = (x: Vector, out: Vector): Vector => {
      for (const [k, point] of points.entries()) point.derivative().applyInto(x, system.slice(out, k));
      return out;
    };
    const adjoint = (y: Vector, out: Vector): Vector =>
      points.reduce(
        (sum, point, k) => sum.add(1, point.derivative().adjointInto(system.slice(y, k), term)),
        out.fill(0),
      );
    return new ResidentMap(system.rows, system.cols, apply, adjoint);
  }
}

/** The equations of several operators, one after another. */
export class SystemMap extends NonlinearMap {
  override readonly complexInput: boolean;
  override readonly complexOutput: boolean;
  override readonly inputShape: NonlinearMap['inputShape'];
  /** Where each part's rows begin, and last how many there are. */
  readonly starts: number[] = [0];

  constructor(readonly parts: readonly NonlinearMap[]) {
    super(
      parts.reduce((rows, part) => rows + part.rows, 0),
      parts[0].cols,
    );
    for (const [k, { rows, cols }] of parts.entries()) {
      if (cols !== this.cols)
        throw new WellposedError(
          'SHAPE_MISMATCH',
          `A[${k}] has ${cols} cols; expected ${this.cols}, like A[0]`,
        );
      this.starts.push(this.starts[k] + rows);
    }
    this.complexInput = parts.some((part) => part.complexInput);
    this.complexOutput = parts.every((part) => part.complexOutput);
    this.inputShape = parts[0].inputShape;
  }

  slice(data: Vector, part: number): Vector {
    return data.part(this.starts[part], this.parts[part].rows);
  }

  protected createLinearisation(): Linearisation {
    return new SystemLinearisation(this);
  }
}
