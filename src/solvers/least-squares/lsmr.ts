import { Vector } from '../../linalg/vector.js';
import type { DampedSystem } from './damped-system.js';
import { GolubKahan } from './golub-kahan.js';
import { defineKrylov, type KrylovSolver, type Recurrence } from './krylov.js';

/** The scalars that pass from one step to the next, under the paper's names. */
function firstState(
  alpha: number,
  beta: number,
): Record<
  | 'alphaBar'
  | 'zetaBar'
  | 'rho'
  | 'rhoBar'
  | 'cBar'
  | 'sBar'
  | 'zeta'
  | 'betaDoubleDot'
  | 'betaDot'
  | 'rhoDot'
  | 'tauTilde'
  | 'thetaTilde',
  number
> {
  return {
    alphaBar: alpha,
    zetaBar: alpha * beta,
    rho: 1,
    rhoBar: 1,
    cBar: 1,
    sBar: 0,
    zeta: 0,
    betaDoubleDot: beta,
    betaDot: 0,
    rhoDot: 1,
    tauTilde: 0,
    thetaTilde: 0,
  };
}

class Lsmr implements Recurrence {
  readonly method = 'lsmr';
  residualNorm = 0;
  private state = firstState(0, 0);
  private readonly process: GolubKahan;
  private readonly h: Vector;
  private readonly hBar: Vector;

  constructor(system: DampedSystem) {
    this.process = new GolubKahan(system);
    this.h = Vector.empty(system.cols);
    this.hBar = Vector.empty(system.cols);
  }

  get gradientNorm(): number {
    return Math.abs(this.state.zetaBar);
  }

  start(residual: Vector, gradient: Vector): void {
    const { process } = this;
    process.start(residual, gradient);
    this.h.copy(process.v);
    this.hBar.fill(0);
    this.state = firstState(process.alpha, process.beta);
    this.residualNorm = process.beta;
  }

  step(x: Vector): boolean {
    const { process, h, hBar, state: last } = this;
    process.advance();
    const { alpha, beta } = process;
    // One rotation factors the bidiagonal matrix, and a second one the transpose of its factor.
    const rho = Math.hypot(last.alphaBar, beta);
    const [c, s] = [last.alphaBar / rho, beta / rho];
    const theta = s * alpha;
    const thetaBar = last.sBar * rho;
    const rhoBar = Math.hypot(last.cBar * rho, theta);
    const [cBar, sBar] = [(last.cBar * rho) / rhoBar, theta / rhoBar];
    const zeta = cBar * last.zetaBar;
    const length = zeta / rho / rhoBar;
    if (!Number.isFinite(length)) return false;
    hBar.combine(1, h, (-thetaBar / last.rhoBar) * (rho / last.rho), hBar);
    x.add(-length, hBar);
    h.combine(1, process.v, -theta / rho, h);

    // A third one gives the norm of the residual.
    const rhoTilde = Math.hypot(last.rhoDot, thetaBar);
    const [cTilde, sTilde] = [last.rhoDot / rhoTilde, thetaBar / rhoTilde];
    const [thetaTilde, rhoDot] = [sTilde * rhoBar, cTilde * rhoBar];
    const betaDot = cTilde * c * last.betaDoubleDot - sTilde * last.betaDot;
    const betaDoubleDot = -s * last.betaDoubleDot;
    const tauTilde = (last.zeta - last.thetaTilde * last.tauTilde) / rhoTilde;
    this.residualNorm = Math.hypot(betaDot - (zeta - thetaTilde * tauTilde) / rhoDot, betaDoubleDot);
    this.state = {
      alphaBar: c * alpha,
      zetaBar: -sBar * last.zetaBar,
      rho,
      rhoBar,
      cBar,
      sBar,
      zeta,
      betaDoubleDot,
      betaDot,
      rhoDot,
      tauTilde,
      thetaTilde,
    };
    return true;
  }
}

/**
 * Minimises ½‖Ax − b‖² + ½λ‖Lx‖² by Fong and Saunders, "LSMR: an iterative algorithm for sparse least-squares
 * problems". Both the objective and its gradient fall at every step, and a step reads A once.
 * The stopping tests and the defaults are those of `lsqr`.
 */
export const lsmr: KrylovSolver = defineKrylov('lsmr', (system) => new Lsmr(system));
