// Generated from native/ by `npm run build:wasm`. Do not edit.

/** Something in the heap; `Storage` is the typed array of its elements. */
export interface Pointer<Storage = unknown> {
  readonly address: number;
  readonly storage?: Storage;
}

export const KERNEL_COUNT: number;

/** Points every function below at an instance. */
export function bind(exports: object): void;

/** Like gemm, in float32 arithmetic. */
export function floatGemm(transposeA: boolean, transposeB: boolean, rows: number, cols: number, depth: number, alpha: number, a: Pointer<Float32Array>, aStride: number, b: Pointer<Float32Array>, bStride: number, beta: number, c: Pointer<Float32Array>, cStride: number): void;

/** y = a x + b y. With b = 0, y is not read. */
export function floatCombine(n: number, a: number, x: Pointer<Float32Array>, b: number, y: Pointer<Float32Array>): void;

/** Summed in float64, where no product of floats overflows. */
export function floatDot(n: number, x: Pointer<Float32Array>, y: Pointer<Float32Array>): number;

/** The position of the first entry with this magnitude, or 0. */
export function vectorFindMagnitude(n: number, x: Pointer<Float64Array>, magnitude: number): number;

/** B = alpha A + beta B, on or below the diagonal if `lower`. A matrix with the factor zero is not read. */
export function stridedCombine(rows: number, cols: number, lower: boolean, alpha: number, aSingle: boolean, a: Pointer, aDown: number, aAcross: number, beta: number, bSingle: boolean, b: Pointer, bDown: number, bAcross: number): void;

/** Overwrites each of the `count` columns of B with the solution of L x = b, for the lower triangle L of A. */
export function stridedSubstitute(n: number, count: number, single: boolean, unit: boolean, a: Pointer, aDown: number, aAcross: number, b: Pointer, bDown: number, bAcross: number): void;

/** How many doubles of scratch the kernels below take. */
export function axisScratch(plan: Pointer, outer: number, inner: number): number;

/** The unnormalised complex transform. `out` may be x. */
export function fftAxis(plan: Pointer, inverse: boolean, outer: number, inner: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** In place on n x inner complex values, inner > 1: transforms along the first axis, multiplies by gains of a kind as for complex_multiply and transforms back, unnormalised, while each line is in the cache. */
export function fftFilterAxis(plan: Pointer, inner: number, kind: number, gains: Pointer<Float64Array>, x: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** Rows of n real values to rows of n / 2 + 1 complex ones, or back. The result is multiplied by `factor`. */
export function fftRealRows(plan: Pointer, inverse: boolean, rows: number, factor: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The orthonormal DCT-II or its inverse. `out` may be x. */
export function dctAxis(plan: Pointer, inverse: boolean, outer: number, inner: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** Returns the address of a plan for lines of n values: kind 0 is complex, 1 real, 2 cosine. */
export function linePlanCreate(kind: number, n: number): number;

export function linePlanDestroy(plan: Pointer): void;

/** Multiplies n complex values by gains: kind 0 is real, 1 complex, 2 complex and conjugated. `out` may be x. */
export function complexMultiply(n: number, kind: number, gains: Pointer<Float64Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The squared moduli of n complex values. */
export function complexSquares(n: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = y - step g, where g is extrapolated from two gradients as y is from two points. */
export function momentumForward(n: number, momentum: number, step: number, x: Pointer<Float64Array>, before: Pointer<Float64Array>, gradient: Pointer<Float64Array>, gradientBefore: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** |next - y|^2 */
export function momentumMove(n: number, momentum: number, x: Pointer<Float64Array>, before: Pointer<Float64Array>, next: Pointer<Float64Array>): number;

/** <y - next, next - x>, which is positive when the momentum points uphill. */
export function momentumSlope(n: number, momentum: number, x: Pointer<Float64Array>, before: Pointer<Float64Array>, next: Pointer<Float64Array>): number;

/** Halpern's step on a reflection: state = (1 - share) (2 image - state) + share anchor. */
export function halpernStep(n: number, share: number, anchor: Pointer<Float64Array>, image: Pointer<Float64Array>, state: Pointer<Float64Array>): void;

/** The sum of x log(x / m) - x + m. The prior m is `level` where its array is left out. */
export function entropyValue(n: number, x: Pointer<Float64Array>, prior: Pointer<Float64Array> | undefined, level: number): number;

/** The sum of m (exp(factor v) - 1). */
export function entropyConjugate(n: number, v: Pointer<Float64Array>, factor: number, prior: Pointer<Float64Array> | undefined, level: number): number;

/** `out` may be x. */
export function entropyProx(n: number, x: Pointer<Float64Array>, prior: Pointer<Float64Array> | undefined, level: number, step: number, out: Pointer<Float64Array>): void;

/** The sum of w (z - b + b log(b / z)) for the counts b and the means z = x + shift b. */
export function poissonValue(n: number, x: Pointer<Float64Array>, counts: Pointer<Float64Array>, shift: number, weights: Pointer<Float64Array> | undefined): number;

/** `out` may be x. */
export function poissonProx(n: number, x: Pointer<Float64Array>, counts: Pointer<Float64Array>, shift: number, weights: Pointer<Float64Array> | undefined, step: number, out: Pointer<Float64Array>): void;

/** The sum of -b (lambda log(1 - v / lambda) + shift v). */
export function poissonConjugate(n: number, v: Pointer<Float64Array>, counts: Pointer<Float64Array>, shift: number, lambda: number): number;

/** The sum of w KL(z, b) over the rows with b > 0, and its slope log(z / b), which is zero where z or b is not positive. */
export function divergenceFromData(n: number, z: Pointer<Float64Array>, b: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, slope: Pointer<Float64Array>): number;

export function elasticValue(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, l1: number, l2: number): number;

/** `out` may be x. */
export function elasticProx(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, l1: number, l2: number, nonnegative: boolean, out: Pointer<Float64Array>): void;

/** The largest |v| / w, or v / w with `nonnegative`, over the positive weights; at least zero. */
export function elasticDualNorm(n: number, v: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, nonnegative: boolean): number;

/** The sum of max(|v| - l1 w, 0)^2 / w, with v for |v| if `nonnegative`. */
export function elasticExcess(n: number, v: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, l1: number, nonnegative: boolean): number;

/** out = exp(factor x + shift) */
export function vectorExp(n: number, x: Pointer<Float64Array>, factor: number, shift: number, out: Pointer<Float64Array>): void;

export function vectorLog(n: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = sign(x) |x|^p */
export function vectorSignedPower(n: number, x: Pointer<Float64Array>, p: number, out: Pointer<Float64Array>): void;

export function groupNorms(count: number, size: number, spread: boolean, x: Pointer<Float64Array>, norms: Pointer<Float64Array>): void;

/** `out` may be x. Zeros come out positive. */
export function groupScale(count: number, size: number, spread: boolean, factors: Pointer<Float64Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

export function huberValue(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, threshold: number): number;

export function huberProx(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, threshold: number, step: number, out: Pointer<Float64Array>): void;

export function huberCurvatures(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, threshold: number, out: Pointer<Float64Array>): void;

export function logisticValue(n: number, r: Pointer<Float64Array>, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined): number;

/** `out` may be r, here and below. */
export function logisticGradient(n: number, r: Pointer<Float64Array>, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, out: Pointer<Float64Array>): void;

export function logisticCurvatures(n: number, r: Pointer<Float64Array>, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, out: Pointer<Float64Array>): void;

export function logisticProx(n: number, r: Pointer<Float64Array>, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, step: number, out: Pointer<Float64Array>): void;

/** Moves each y to the nearest slope that its row can have. */
export function logisticAdmit(n: number, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, y: Pointer<Float64Array>): void;

/** The Fenchel-Young gap at r and factor y, for such slopes y and a factor of at most one. */
export function logisticGap(n: number, r: Pointer<Float64Array>, y: Pointer<Float64Array>, factor: number, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined): number;

/** The conjugate at y, which must be no larger than the weights. It is infinite if a sign is wrong. */
export function logisticConjugate(n: number, y: Pointer<Float64Array>, labels: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined): number;

/** The position of the first entry that is neither 0 nor 1, or n. */
export function firstNonLabel(n: number, b: Pointer<Float64Array>): number;

export function weightedDot(n: number, x: Pointer<Float64Array>, y: Pointer<Float64Array>, weights: Pointer<Float64Array>): number;

/** The sum of w |v|^p for v = x / unit, with out = sign(v) |v|^(p - 1). `out` may be x. */
export function lpPowerSum(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, unit: number, p: number, out: Pointer<Float64Array> | undefined): number;

/** out = exp(x + shift), and returns its weighted sum. */
export function weightedExp(n: number, x: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, shift: number, out: Pointer<Float64Array>): number;

/** The weighted Kullback-Leibler divergence of x from y. Their logarithms keep it right where y has underflowed. */
export function entropyDistance(n: number, x: Pointer<Float64Array>, logX: Pointer<Float64Array>, y: Pointer<Float64Array>, logY: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined): number;

/** out = lower + (upper - lower) / (1 + exp(-logit)). `out` may be `logit`. */
export function boxLogistic(n: number, logit: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The inverse of box_logistic, infinite at the bounds. `out` may be x. */
export function boxLogit(n: number, x: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The Bregman distance of the Fermi-Dirac entropy, from the logits of the two points. */
export function fermiDiracDistance(n: number, to: Pointer<Float64Array>, from: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined): number;

export function boxProject(n: number, x: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The most by which x breaks a bound. Bounds left out are `low` and `high`. */
export function boxViolation(n: number, x: Pointer<Float64Array>, lower: Pointer<Float64Array> | undefined, upper: Pointer<Float64Array> | undefined, low: number, high: number): number;

/** The largest <v, x> over the box. */
export function boxSupport(n: number, v: Pointer<Float64Array>, lower: Pointer<Float64Array> | undefined, upper: Pointer<Float64Array> | undefined, low: number, high: number): number;

/** Lowers all entries, or with `magnitudes` their absolute values, by one amount and cuts them off at zero, so that they sum to `total`. `top` is the largest of them. Michelot's iteration raises the level until the number of entries above it stops falling, which takes about ten passes. */
export function simplexProject(n: number, x: Pointer<Float64Array>, magnitudes: boolean, top: number, total: number, out: Pointer<Float64Array>): void;

/** The point within the bounds whose entries add up to `total` that is nearest to x: x less a shift, clamped. If there is none, it is the nearer corner. `out` may be x. */
export function boundedSimplexProject(n: number, x: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, total: number, out: Pointer<Float64Array>): void;

/** out = the weights, and zero where x is at a bound that the gradient holds it to. */
export function boxFreeWeights(n: number, x: Pointer<Float64Array>, gradient: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, weights: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** dual = the projection of ahead + rate D x on the unit balls, and ahead = dual + momentum times its change. `slopes` is work space for a field. Returns a number that is positive if the momentum worked against the step. */
export function variationDualStep(axes: number, depth: number, height: number, width: number, periodic: boolean, isotropic: boolean, rate: number, momentum: number, x: Pointer<Float64Array>, slopes: Pointer<Float64Array>, ahead: Pointer<Float64Array>, dual: Pointer<Float64Array>): number;

/** `work` has 8 n entries. `out` may be y. */
export function variationLineProx(n: number, y: Pointer<Float64Array>, step: number, periodic: boolean, work: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The field p with D' p = y - x, if y and x have the same sum. On a ring it is centred, as a dual optimum is. */
export function variationLineFlow(n: number, y: Pointer<Float64Array>, x: Pointer<Float64Array>, periodic: boolean, p: Pointer<Float64Array>): void;

/** How many doubles of scratch `filter_views` takes. */
export function filterViewsScratch(plan: Pointer): number;

/** Each view is put `lead` places into a line of zeros, and its ends fall to zero over `fade` more places. The line is filtered by real gains, unnormalised, and its first `kept` values are written. */
export function filterViews(plan: Pointer, views: number, rays: number, lead: number, fade: number, kept: number, gains: Pointer<Float64Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The weight of each ray of a fan: its view's share of the circle, its obliquity, and its part of a line that is measured twice. `angles` count from the start of the arc, in radians; `slope` is the tangent of a ray's angle, per ray. */
export function fanWeights(views: number, rays: number, centre: number, slope: number, arc: number, taper: number, angles: Pointer<Float64Array>, shares: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = the sum of the views, interpolated at each pixel. A source at infinity gives parallel beams, whose views must reach four pixels and two rays beyond the picture. No value of theirs is above `size`. `pieces` is as long as they are. */
export function interpolateViews(height: number, width: number, views: number, rays: number, directions: Pointer<Float64Array>, centre: number, perPixel: number, source: number, size: number, filtered: Pointer<Float64Array>, out: Pointer<Float64Array>, pieces: Pointer<Float64Array>): void;

/** As variation_split_step, for a positive threshold. */
export function coupledSplitStep(axes: number, depth: number, height: number, width: number, periodic: boolean, channels: number, extent: Pointer<Int32Array>, threshold: number, relaxation: number, x: Pointer<Float64Array>, sum: Pointer<Float64Array>, difference: Pointer<Float64Array>): void;

/** The variation at the points of a box, which is given as three starts and three ends. */
export function coupledVariation(axes: number, depth: number, height: number, width: number, periodic: boolean, channels: number, extent: Pointer<Int32Array>, box: Pointer<Int32Array>, x: Pointer<Float64Array>): number;

/** The ADMM updates of z, which stands for the blurred `image`, and of its scaled multiplier u. The fields hold z + u and z - u. The loss is Poisson's for `counts`, and otherwise half the weighted squares. */
export function fitSplitStep(size: number, channels: number, counts: boolean, background: number, weights: Pointer<Float64Array>, mix: Pointer<Float64Array>, states: Pointer<Float64Array>, b: Pointer<Float64Array>, weight: number, relaxation: number, image: Pointer<Float64Array>, sum: Pointer<Float64Array>, difference: Pointer<Float64Array>): void;

/** The loss at a blurred image. `out` gets its gradient for `slopes`, or else the residual, and may be the image. */
export function fitLoss(size: number, channels: number, counts: boolean, background: number, weights: Pointer<Float64Array>, mix: Pointer<Float64Array>, states: Pointer<Float64Array>, b: Pointer<Float64Array>, slopes: boolean, image: Pointer<Float64Array>, out: Pointer<Float64Array>): number;

/** On spectra: solves (fit H'H + smooth D'D + shift) x = fit H' blurred + sharp. They become H x and x. */
export function fitFrequencies(n: number, transfer: Pointer<Float64Array>, roughness: Pointer<Float64Array>, fit: number, smooth: number, shift: number, blurred: Pointer<Float64Array>, sharp: Pointer<Float64Array>): void;

/** One pass over planes of at least 8 x 8, in the units of patch_units. Groups of up to `group` patches are found in the guide, within `reach` pixels, `slices` slices and a squared distance of `likeness`. Each channel has 64 positive `variances`, by horizontal and then vertical frequency, and 32 `gains` scale them from the guide's black to its white. `weights` is work space as large as `out`. */
export function patchFilter(depth: number, height: number, width: number, channels: number, reach: number, slices: number, step: number, group: number, threshold: number, likeness: number, guide: Pointer<Int16Array>, noisy: Pointer<Float32Array>, pilot: Pointer<Float32Array> | undefined, variances: Pointer<Float32Array>, gains: Pointer<Float32Array>, weights: Pointer<Float32Array>, out: Pointer<Float32Array>): void;

/** out = factor (x - offset), in single precision. */
export function patchUnits(n: number, offset: number, factor: number, x: Pointer<Float64Array>, out: Pointer<Float32Array>): void;

/** Undoes patch_units. */
export function patchValues(n: number, offset: number, factor: number, x: Pointer<Float32Array>, out: Pointer<Float64Array>): void;

/** Rounds to integers from 0 to 4095, whose squared distances cannot overflow. */
export function patchGuide(n: number, x: Pointer<Float32Array>, guide: Pointer<Int16Array>): void;

/** Turns counts into line integrals in place. `open` is the flat field less the dark one. `weights` are divided by the variance, which is one at a `typical` count, and of which the share `fixed` does not depend on the count. A ray that is dead or saw nothing gets no weight, and the value NaN. */
export function countsToIntegrals(views: number, rays: number, open: Pointer<Float64Array>, dark: Pointer<Float64Array>, typical: number, fixed: number, values: Pointer<Float64Array>, weights: Pointer<Float64Array>): void;

/** Sets the values of weight zero to NaN. Returns the place of the first other one that is not finite, or n. */
export function blankUnweighted(n: number, weights: Pointer<Float64Array>, values: Pointer<Float64Array>): number;

/** Interpolates linearly over the NaN in each of `count` lines of n values. A line of nothing else is left. */
export function bridgeGaps(count: number, across: number, n: number, along: number, values: Pointer<Float64Array>): void;

/** For each ray, the median over the views, and the median distance from it. `scratch` holds a value for each view. */
export function rayMedians(views: number, rays: number, values: Pointer<Float64Array>, medians: Pointer<Float64Array>, spreads: Pointer<Float64Array> | undefined, scratch: Pointer<Float64Array>): void;

/** The median size of the second differences over both views and bins of rays, each divided by what it would be for independent noise of variance 1 / weight. Exact zeros do not count. `scratch` holds three values for each bin. */
export function binnedRoughness(views: number, rays: number, bin: number, values: Pointer<Float64Array>, weights: Pointer<Float64Array>, scratch: Pointer<Float64Array>): number;

/** How unlike the rays are to those that run the other way along the same lines, if the axis is at `twice_centre` / 2: from 0 to about 1, or infinity if there are too few. `angles` rise, in radians, and the views are extrapolated by up to `reach` beyond their ends. `slope` is the tangent of a ray's angle, per ray. It looks at the views `chosen`. */
export function oppositeMismatch(views: number, rays: number, twiceCentre: number, slope: number, reach: number, angles: Pointer<Float64Array>, count: number, chosen: Pointer<Int32Array>, values: Pointer<Float64Array>): number;

/** planes = mix times the first channels. A point with a sample that is not finite is unobserved and zero, and a sample of `white` or more is saturated. Returns the number of unobserved points. */
export function tilePlanes(size: number, stride: number, channels: number, mix: Pointer<Float64Array>, white: number, samples: Pointer<Float64Array>, planes: Pointer<Float64Array>, states: Pointer<Float64Array>): number;

/** Draws straight lines through the holes in each row of a plane. A row without data repeats the last that has some, or the first; a plane without any is zero. */
export function tileBridge(rows: number, width: number, states: Pointer<Float64Array>, plane: Pointer<Float64Array>): void;

/** Fades the samples into unmix times the planes. `fades` lists the share of the planes along each axis in turn. Points at which `kept` is not zero stay as they are. */
export function tileBlend(depth: number, height: number, width: number, stride: number, channels: number, unmix: Pointer<Float64Array>, fades: Pointer<Float64Array>, kept: Pointer<Float64Array> | undefined, planes: Pointer<Float64Array>, samples: Pointer<Float64Array>): void;

/** Overwrites the band with its factor, whose diagonal is inverted. False unless the matrix is positive definite by more than rounding. */
export function bandedFactor(n: number, width: number, band: Pointer<Float64Array>): boolean;

export function bandedSolve(n: number, width: number, band: Pointer<Float64Array>, b: Pointer<Float64Array>): void;

/** Writes the solution z, by the rotations of damped LSQR. `figures` gets |Bz|^2, lambda |z|^2, the squared residual, and the gradient's norm in the problem that was projected. Scratch: k doubles. */
export function bidiagonalTikhonov(k: number, alphas: Pointer<Float64Array>, betas: Pointer<Float64Array>, lambda: number, z: Pointer<Float64Array>, figures: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** C = alpha op(A) op(B) + beta C, where C is rows x cols and op transposes or not. With beta = 0, C is not read. */
export function gemm(transposeA: boolean, transposeB: boolean, rows: number, cols: number, depth: number, alpha: number, a: Pointer<Float64Array>, aStride: number, b: Pointer<Float64Array>, bStride: number, beta: number, c: Pointer<Float64Array>, cStride: number): void;

/** The lower triangle of C = alpha A A' + beta C, or of alpha A' A + beta C if `transpose`. C is n x n. */
export function syrk(transpose: boolean, n: number, depth: number, alpha: number, a: Pointer<Float64Array>, aStride: number, beta: number, c: Pointer<Float64Array>, cStride: number): void;

/** Overwrites each of the `count` rows of b with the solution of L x = b, or of L' x = b if `transpose`. */
export function triangularSolve(transpose: boolean, n: number, lower: Pointer<Float64Array>, stride: number, count: number, b: Pointer<Float64Array>, bStride: number): void;

/** Overwrites the lower triangle of A with L, where A = L L'. False if A is not positive definite. */
export function choleskyFactor(n: number, a: Pointer<Float64Array>, stride: number): boolean;

/** Overwrites A with the factors of A' = P L U. False if a pivot is zero. */
export function luFactor(n: number, a: Pointer<Float64Array>, stride: number, pivots: Pointer<Int32Array>): boolean;

/** Overwrites each of the `count` rows of b with the solution of A x = b, from the output of lu_factor. */
export function luSolve(n: number, factors: Pointer<Float64Array>, stride: number, pivots: Pointer<Int32Array>, count: number, b: Pointer<Float64Array>, bStride: number): void;

/** field = D x */
export function differencesApply(axes: number, depth: number, height: number, width: number, periodic: boolean, x: Pointer<Float64Array>, field: Pointer<Float64Array>): void;

/** out = base + factor D' field. A base left out is zero; it may be `out`. */
export function differencesAdjoint(axes: number, depth: number, height: number, width: number, periodic: boolean, base: Pointer<Float64Array> | undefined, factor: number, field: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The eigenvalues of D' D, on a grid of frequencies. `table` lists those of each axis in turn. */
export function differencesSpectrum(depth: number, height: number, width: number, table: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The `count` differences along the middle axis of an outer x (count + 1) x inner array. */
export function innerDifferences(outer: number, count: number, inner: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = A x */
export function denseApply(rows: number, cols: number, single: boolean, a: Pointer, stride: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The kernels below sum over bands of rows, and need scratch for one vector of length `cols` a band. */
export function denseBands(rows: number, cols: number): number;

/** out = A' y */
export function denseAdjoint(rows: number, cols: number, single: boolean, a: Pointer, stride: number, y: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** residual = A x - weight y and gradient = A' residual, in one pass over A. `residual` may be y. */
export function denseRoundTrip(rows: number, cols: number, single: boolean, a: Pointer, stride: number, x: Pointer<Float64Array>, weight: number, y: Pointer<Float64Array>, residual: Pointer<Float64Array>, gradient: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The squared norm of every column. */
export function denseColumnSquares(rows: number, cols: number, single: boolean, a: Pointer, stride: number, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The scratch that the two kernels below need for `count` vectors of length n. */
export function reflectorScratch(n: number, count: number): number;

/** Multiplies each of the `count` rows of b by Q' if `transpose`, or else by Q, the product of the reflectors. `from_identity` promises that row i of b begins with i zeros, which saves work when multiplying by Q. */
export function reflectorsApply(reflectors: number, n: number, v: Pointer<Float64Array>, vStride: number, tau: Pointer<Float64Array>, transpose: boolean, fromIdentity: boolean, count: number, b: Pointer<Float64Array>, stride: number, scratch: Pointer<Float64Array>): void;

/** Factors the matrix whose `count` columns, of length n, are the rows of `a`. */
export function qrFactor(n: number, count: number, a: Pointer<Float64Array>, stride: number, tau: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The same, taking the longest remaining column at each step: column k of Q R is column order[k] of A. It needs 2 count doubles of scratch. */
export function qrFactorPivoted(n: number, count: number, a: Pointer<Float64Array>, stride: number, tau: Pointer<Float64Array>, order: Pointer<Int32Array>, scratch: Pointer<Float64Array>): void;

/** Sets everything to the right of the diagonal to zero. */
export function matrixClearUpper(rows: number, cols: number, a: Pointer<Float64Array>, stride: number): void;

export function matrixCopy(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, out: Pointer<Float64Array>, outStride: number): void;

/** Row k of `out` = column indices[k] of A, for k < count. Without indices, out = A'. */
export function matrixGatherColumns(rows: number, single: boolean, a: Pointer, stride: number, count: number, indices: Pointer<Int32Array> | undefined, out: Pointer<Float64Array>, outStride: number): void;

/** Row k of `out` = row indices[k] of A, for k < count. Without indices, out = A. */
export function matrixGatherRows(cols: number, single: boolean, a: Pointer, stride: number, count: number, indices: Pointer<Int32Array> | undefined, out: Pointer<Float64Array>, outStride: number): void;

/** A = diag(row_factors) A diag(column_factors); factors left out are ones. */
export function matrixScale(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, rowFactors: Pointer<Float64Array> | undefined, columnFactors: Pointer<Float64Array> | undefined): void;

/** The squared norm of every row. */
export function matrixRowSquares(rows: number, cols: number, single: boolean, a: Pointer, stride: number, out: Pointer<Float64Array>): void;

/** Adds shift + values[i] to the diagonal; values left out are zeros. */
export function matrixAddDiagonal(n: number, a: Pointer<Float64Array>, stride: number, shift: number, values: Pointer<Float64Array> | undefined): void;

/** Copies rows `first` to n - 1 of the lower triangle to their places above the diagonal. */
export function matrixMirrorLower(n: number, first: number, a: Pointer<Float64Array>, stride: number): void;

/** Moves row and column from[k] of a symmetric matrix to to[k]. The former lie from `size` on, up to `order`, and the latter before it. */
export function matrixMoveLines(order: number, size: number, count: number, from: Pointer<Int32Array>, to: Pointer<Int32Array>, a: Pointer<Float64Array>, stride: number): void;

/** The lower triangle of `out`, which is count x count, = that of A at the chosen rows and columns, with the diagonal multiplied by a factor. */
export function matrixPrincipalLower(count: number, indices: Pointer<Int32Array>, a: Pointer<Float64Array>, stride: number, diagonalFactor: number, out: Pointer<Float64Array>, outStride: number): void;

/** Values `position` onwards of the stream, uniform on (0, 1). */
export function randomUniform(n: number, seed: number, position: number, out: Pointer<Float64Array>): void;

/** Standard normal values by Box and Muller's method. Uses up n values of the stream, rounded up to even. */
export function randomNormal(n: number, seed: number, position: number, out: Pointer<Float64Array>): void;

/** Value `position` of the stream, uniform on (0, 1). */
export function randomValue(seed: number, position: number): number;

/** Lists in order the positions of the `most` largest scores above `floor`; of equal scores, the first. Returns how many there are. Scratch: n doubles. */
export function selectLargest(n: number, scores: Pointer<Float64Array>, floor: number, most: number, indices: Pointer<Int32Array>, scratch: Pointer<Float64Array>): number;

/** x[indices[i]] = value, for i < count. */
export function vectorFillAt(count: number, indices: Pointer<Int32Array>, value: number, x: Pointer<Float64Array>): void;

/** out[i] = list[places[i]], for i < count. With places in order, `out` may be the list. */
export function indicesGather(count: number, places: Pointer<Int32Array>, list: Pointer<Int32Array>, out: Pointer<Int32Array>): void;

/** Sorts in place, the largest first. */
export function sortDownwards(n: number, values: Pointer<Float64Array>): void;

/** The pattern of S'S without its diagonal. Returns the number of entries, and lists them if there is room. */
export function gramPattern(n: number, rowStarts: Pointer<Int32Array>, columns: Pointer<Int32Array>, columnStarts: Pointer<Int32Array>, rows: Pointer<Int32Array>, marks: Pointer<Int32Array>, starts: Pointer<Int32Array>, indices: Pointer<Int32Array> | undefined): number;

/** How many integers of work space `minimum_degree` takes. */
export function minimumDegreeWorkspace(n: number, entries: number): number;

/** A fill-reducing order and its inverse: Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm". */
export function minimumDegree(n: number, starts: Pointer<Int32Array>, indices: Pointer<Int32Array>, order: Pointer<Int32Array>, place: Pointer<Int32Array>, work: Pointer<Int32Array>): void;

/** Walks the elimination tree. Without `indices` it fills `starts` and returns the multiply-adds of Cholesky's method, giving up with infinity beyond `most` entries. With them it lists the pattern. `work` has 3 n integers. */
export function factorPattern(n: number, gramStarts: Pointer<Int32Array>, gramIndices: Pointer<Int32Array>, order: Pointer<Int32Array>, place: Pointer<Int32Array>, most: number, starts: Pointer<Int32Array>, indices: Pointer<Int32Array> | undefined, work: Pointer<Int32Array>): number;

/** Cholesky's method, for S times `evening` and a d that is evened already. Returns the least diagonal entry of R, or zero if it fails. `row` has n zeros, and `work` 3 n integers. */
export function sparseCholesky(n: number, rows: number, rowStarts: Pointer<Int32Array>, columns: Pointer<Int32Array>, entries: Pointer<Float64Array>, d: Pointer<Float64Array>, evening: Pointer<Float64Array>, place: Pointer<Int32Array>, starts: Pointer<Int32Array>, indices: Pointer<Int32Array>, values: Pointer<Float64Array>, row: Pointer<Float64Array>, work: Pointer<Int32Array>): number;

/** The same by rotations, taking the rows in the order of their first columns, so that each soon meets an empty row of R. Returns a negative number if that takes more than `most` operations. `work` has n + rows integers. */
export function sparseRotations(n: number, rows: number, rowStarts: Pointer<Int32Array>, columns: Pointer<Int32Array>, entries: Pointer<Float64Array>, d: Pointer<Float64Array>, evening: Pointer<Float64Array>, order: Pointer<Int32Array>, place: Pointer<Int32Array>, starts: Pointer<Int32Array>, indices: Pointer<Int32Array>, most: number, values: Pointer<Float64Array>, row: Pointer<Float64Array>, work: Pointer<Int32Array>): number;

/** out = the inverse of R' times v, which is evened and reordered first. `out` is not v. */
export function sparseForward(n: number, order: Pointer<Int32Array>, evening: Pointer<Float64Array>, starts: Pointer<Int32Array>, indices: Pointer<Int32Array>, values: Pointer<Float64Array>, v: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The transpose of that. It overwrites z. */
export function sparseBackward(n: number, order: Pointer<Int32Array>, evening: Pointer<Float64Array>, starts: Pointer<Int32Array>, indices: Pointer<Int32Array>, values: Pointer<Float64Array>, z: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** With h = s / (s + lambda) and f = 1 - h, the weighted sums of h, h h, h f and f f. */
export function filterSums(n: number, nodes: Pointer<Float64Array>, weights: Pointer<Float64Array>, lambda: number, sums: Pointer<Float64Array>): void;

/** The weighted sum of s (1 / (s + lambda) - 1 / (s + other))^2. */
export function filterDistance(n: number, nodes: Pointer<Float64Array>, weights: Pointer<Float64Array>, lambda: number, other: number): number;

export function spectrumBins(): number;

/** Merges nearby nodes into their weighted mean, and returns how many are left. `unit` is a typical large node. Weights left out are ones. If `line` is not zero, the nodes are half of the spectrum of real lines of that length, and those that stand for a conjugate pair count twice. */
export function binSpectrum(n: number, nodes: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, line: number, unit: number, binNodes: Pointer<Float64Array>, binWeights: Pointer<Float64Array>): number;

/** out = x / y, where 0 / 0 is zero and anything else over zero is infinite. */
export function spectrumRatio(n: number, x: Pointer<Float64Array>, y: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** Reduces the matrix whose `count` columns, of length n >= count, are the rows of `a`, to Q B P' with B upper bidiagonal. Q's reflectors stay in `a` as after QR. Reflector k of P begins at entry (k, k + 1) of the count x count matrix `right`. It needs n doubles of scratch. */
export function bidiagonalise(n: number, count: number, a: Pointer<Float64Array>, stride: number, diagonal: Pointer<Float64Array>, above: Pointer<Float64Array>, leftTau: Pointer<Float64Array>, right: Pointer<Float64Array>, rightTau: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

export function bidiagonalSvdScratch(): number;

/** Overwrites the diagonal d of an upper bidiagonal B = U S V' with the singular values, largest first, and destroys the entries e above it. The n rows of `u` become U' u, and those of `v` become V' v; either may have width zero. False if the iteration did not settle, which takes entries that are not finite. */
export function bidiagonalSvd(n: number, d: Pointer<Float64Array>, e: Pointer<Float64Array>, uWidth: number, u: Pointer<Float64Array> | undefined, vWidth: number, v: Pointer<Float64Array> | undefined, scratch: Pointer<Float64Array>): boolean;

export function vectorFill(n: number, value: number, out: Pointer<Float64Array>): void;

export function vectorCopy(n: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = a x + b */
export function vectorAffine(n: number, a: number, x: Pointer<Float64Array>, b: number, out: Pointer<Float64Array>): void;

/** out = a x + b y */
export function vectorCombine(n: number, a: number, x: Pointer<Float64Array>, b: number, y: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

export function vectorMultiply(n: number, x: Pointer<Float64Array>, y: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = x / y, and zero where |y| <= floor. */
export function vectorDivide(n: number, x: Pointer<Float64Array>, y: Pointer<Float64Array>, floor: number, out: Pointer<Float64Array>): void;

export function vectorSqrt(n: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

export function vectorClamp(n: number, x: Pointer<Float64Array>, low: number, high: number, out: Pointer<Float64Array>): void;

export function vectorDot(n: number, x: Pointer<Float64Array>, y: Pointer<Float64Array>): number;

export function vectorSum(n: number, x: Pointer<Float64Array>): number;

export function vectorNorm1(n: number, x: Pointer<Float64Array>): number;

/** The largest of sign * x, passing over NaN. */
export function vectorMax(n: number, sign: number, x: Pointer<Float64Array>): number;

/** The largest magnitude, passing over NaN. */
export function vectorMaxAbs(n: number, x: Pointer<Float64Array>): number;

export function vectorDistanceSquared(n: number, x: Pointer<Float64Array>, y: Pointer<Float64Array>): number;

/** The 2-norm, also where the squares would overflow or vanish. */
export function vectorNorm(n: number, x: Pointer<Float64Array>): number;

/** The index of the first NaN or infinity, or n if there is none. */
export function vectorFirstNonFinite(n: number, x: Pointer<Float64Array>): number;

/** out[i] = x[indices[i]], for i < count. The arrays must differ. */
export function vectorGather(count: number, indices: Pointer<Int32Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out[indices[i]] += x[i], for i < count. The arrays must differ. */
export function vectorScatterAdd(count: number, indices: Pointer<Int32Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** Lists the positions of the non-zero entries in order, and returns their number. */
export function vectorSupport(n: number, x: Pointer<Float64Array>, indices: Pointer<Int32Array>): number;

/** With `is_dual`, x from the dual vector, which is cut off where x would underflow. Otherwise the dual vector from x, NaN unless x is inside its bounds. */
export function barrierMap(n: number, kind: number, isDual: boolean, weights: Pointer<Float64Array>, curvatures: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, x: Pointer<Float64Array>, dual: Pointer<Float64Array>, inverse: Pointer<Float64Array>): void;

/** `count` independent draws below `total`: uniform, or with the chances whose running sums are given. */
export function drawIndices(count: number, total: number, runningSums: Pointer<Float64Array> | undefined, seed: number, position: number, out: Pointer<Int32Array>): void;

/** Moves a uniform choice of `count` entries to the front. */
export function drawDistinct(count: number, total: number, seed: number, position: number, order: Pointer<Int32Array>): void;

/** out[k] = (first + k) mod total */
export function cyclicIndices(count: number, total: number, first: number, out: Pointer<Int32Array>): void;

/** The places of the real and imaginary parts of `count` complex entries. */
export function pairedIndices(count: number, entries: Pointer<Int32Array>, out: Pointer<Int32Array>): void;

/** out[k] = row chosen[k] times x */
export function batchApply(cols: number, stride: number, starts: Pointer<Int32Array> | undefined, narrow: boolean, indices: Pointer | undefined, values: Pointer<Float64Array>, count: number, chosen: Pointer<Int32Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = the sum of y[k] times row chosen[k] */
export function batchAdjoint(cols: number, stride: number, starts: Pointer<Int32Array> | undefined, narrow: boolean, indices: Pointer | undefined, values: Pointer<Float64Array>, count: number, chosen: Pointer<Int32Array>, y: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The squared norm of every row as a functional on weighted L2 or, with `largest`, on weighted L1. */
export function rowDualSquares(cols: number, stride: number, starts: Pointer<Int32Array> | undefined, narrow: boolean, indices: Pointer | undefined, values: Pointer<Float64Array>, rows: number, inverseWeights: Pointer<Float64Array> | undefined, largest: boolean, out: Pointer<Float64Array>): void;

export function boxProgrammeScratch(n: number): number;

/** H is positive semidefinite with entries of at most one, and 0 < total < sum(a). The result is feasible. */
export function boxProgramme(n: number, h: Pointer<Float64Array>, c: Pointer<Float64Array>, a: Pointer<Float64Array>, total: number, w: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** out = exp(i (x cos t + y sin t)) in every direction t. */
export function farFieldPhases(n: number, x: number, y: number, out: Pointer<Float64Array>): void;

/** The weights of Griesmaier and Sylvester for a disc of radius size / wave number. They outgrow any exponential, so they are capped where a product with any sensible lambda is still finite. */
export function farFieldWeights(n: number, size: number, out: Pointer<Float64Array>): void;

/** The least N for which the orders above N hold at most `share` of the sum of the squares. */
export function farFieldOrder(n: number, squares: Pointer<Float64Array>, share: number): number;

/** out += factor D u, where D is minus the divergence of the mobility times the gradient. */
export function flowLaplacian(depth: number, height: number, width: number, mobility: Pointer<Float64Array>, factor: number, u: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** Adds factor D to a band in the layout of banded_factor. */
export function flowBand(depth: number, height: number, width: number, mobility: Pointer<Float64Array>, factor: number, bandWidth: number, band: Pointer<Float64Array>): void;

/** A phase field u = tanh(v / 2), with its mobility 1 - u^2, the barrier's derivative y = low log(1 + u) - high log(1 - u) up to a constant, and dy/dv. Nothing cancels near the bounds. */
export function flowPhase(n: number, v: Pointer<Float64Array>, low: number, high: number, u: Pointer<Float64Array>, mobility: Pointer<Float64Array>, y: Pointer<Float64Array>, slope: Pointer<Float64Array>): void;

/** out = to - from for two phase fields. Near a bound their mobilities have the digits that they lack. */
export function flowPhaseChange(n: number, from: Pointer<Float64Array>, fromMobility: Pointer<Float64Array>, to: Pointer<Float64Array>, toMobility: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** v -= step. A move towards zero may overshoot by far, so it ends there unless it is shorter than 2. Returns the largest step, each over 1 + |v|. */
export function flowAdvance(n: number, step: Pointer<Float64Array>, v: Pointer<Float64Array>): number;

/** The largest move of an entry away from its bound. Only a phase field has an upper bound. */
export function flowRetreat(n: number, isPhase: boolean, from: Pointer<Float64Array>, to: Pointer<Float64Array>): number;

/** One sweep over k columns of length m, for `count` right-hand sides. Row j of x holds the coefficients of column j, and the rows of `residuals` are kept at b - A x. Returns the largest |column| |change of a row|. Scratch: `count` doubles. */
export function jointSweep(k: number, m: number, count: number, columns: Pointer<Float64Array>, squares: Pointer<Float64Array>, thresholds: Pointer<Float64Array>, x: Pointer<Float64Array>, residuals: Pointer<Float64Array>, scratch: Pointer<Float64Array>): number;

/** Multiplies w by `factor` wherever v >= width and w <= limit. Returns how many entries it changed. */
export function lpReduceWidth(n: number, v: Pointer<Float64Array>, width: number, limit: number, factor: number, w: Pointer<Float64Array>): number;

/** Counts each row's growth from `previous` to `weights`, in `levels` counters a row, and brings `held` up to date for the rows that are due at this call. Lists those rows with their growth, and returns how many there are. Returns n + 1, with the state spoilt, if a weight has fallen. */
export function lpDueRows(n: number, levels: number, call: number, weights: Pointer<Float64Array>, previous: Pointer<Float64Array>, held: Pointer<Float64Array>, counters: Pointer<Float64Array>, due: Pointer<Int32Array>, growth: Pointer<Float64Array>): number;

export function screenLength(rows: number, cols: number): number;

export function screenPack(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, inverseNorms: Pointer<Float64Array>, out: Pointer<Int16Array>): void;

/** Lists in order every column whose product with y / norm could be the largest in magnitude, and returns their number. `list` has room for the padded columns, and `packed_y` for the padded rows. */
export function screenCandidates(rows: number, cols: number, entries: Pointer<Int16Array>, y: Pointer<Float64Array>, norm: number, packedY: Pointer<Int16Array>, list: Pointer<Int32Array>): number;

/** For each of `count` vectors z, the unit vector y that minimises |y - z|^2 / 2 + threshold |y|_1. `out` may be z. */
export function sphereShrink(count: number, size: number, z: Pointer<Float64Array>, threshold: number, out: Pointer<Float64Array>): void;

/** The least m for which entry m + 1 of a falling list is zero or below `ratio` times the sum of the first m. */
export function simplexSurvivors(n: number, sorted: Pointer<Float64Array>, ratio: number): number;

/** For each chosen row i in turn, with r = a_i x - b_i and t = damping rates_i (done + k + 1)^-decay: dual -= t r a_i / (cell weights) and multipliers_i -= t r, unless |r| <= gates_i. Returns the sum of r^2. With a positive `spared`, a step instead takes only the part of r beyond spared gates_i. `inverse` holds 1 / weights. A density needs dense rows. For the entropy, row_squares holds the square of the largest entry of a_i / (cell weights), and x is overwritten. */
export function rowSweep(cols: number, stride: number, starts: Pointer<Int32Array> | undefined, narrow: boolean, indices: Pointer | undefined, values: Pointer<Float64Array>, count: number, chosen: Pointer<Int32Array>, b: Pointer<Float64Array>, rates: Pointer<Float64Array>, gates: Pointer<Float64Array> | undefined, spared: number, damping: number, decay: number, done: number, kind: number, settings: Pointer<Float64Array>, cell: number, weights: Pointer<Float64Array> | undefined, inverse: Pointer<Float64Array> | undefined, rowSquares: Pointer<Float64Array>, dual: Pointer<Float64Array>, x: Pointer<Float64Array>, multipliers: Pointer<Float64Array> | undefined): number;

/** Steps on x and on the dual vector eta of z = D x, for the equations a_i x = b_i and D x = z together. `printed` selects the denominator r^2 row_squares_i + |D's|^2. Scratch holds a field and an image. Returns the sum of r^2. */
export function splitSweep(cols: number, stride: number, starts: Pointer<Int32Array> | undefined, narrow: boolean, indices: Pointer | undefined, values: Pointer<Float64Array>, axes: number, depth: number, height: number, width: number, periodic: boolean, count: number, chosen: Pointer<Int32Array>, b: Pointer<Float64Array>, rowSquares: Pointer<Float64Array>, gates: Pointer<Float64Array> | undefined, relaxation: number, maxStep: number, printed: boolean, threshold: number, x: Pointer<Float64Array>, eta: Pointer<Float64Array>, scratch: Pointer<Float64Array>): number;

/** out = |x|. `out` may be x. */
export function vectorMagnitudes(n: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The least q for which the mean function of the first q of k falling magnitudes reaches `fraction` of that of all. It overwrites the magnitudes, which must have unit norm. */
export function meanFunctionCount(k: number, magnitudes: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, kind: number, shift: number, exponent: number, fraction: number): number;

export function complexFill(n: number, real: number, imaginary: number, out: Pointer<Float64Array>): void;

/** Interleaves n real and n imaginary parts. Imaginary parts left out are zero. */
export function complexJoin(n: number, real: Pointer<Float64Array>, imaginary: Pointer<Float64Array> | undefined, out: Pointer<Float64Array>): void;

/** Takes n complex values apart. */
export function complexSplit(n: number, x: Pointer<Float64Array>, real: Pointer<Float64Array>, imaginary: Pointer<Float64Array> | undefined): void;

/** Applies the taps at every place of a depth x height x width box at the corner of the larger array x. */
export function filterBox(depth: number, height: number, width: number, sourceHeight: number, sourceWidth: number, taps: number, weights: Pointer<Float64Array>, offsets: Pointer<Int32Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** For one axis of `length` cells and n pixels: the first cell of each point, and the weights of its `taps` cells. Their signs alternate, because the image lies in the middle of the grid. */
export function nufftWeights(count: number, axes: number, axis: number, points: Pointer<Float64Array>, n: number, length: number, taps: number, beta: number, firsts: Pointer<Int32Array>, weights: Pointer<Float64Array>): void;

/** One over the window's transform at each of the n pixels of an axis. */
export function nufftCorrections(n: number, length: number, taps: number, beta: number, out: Pointer<Float64Array>): void;

/** Copies a complex image into a grid, from cell `corner` on, or with `back` out of it. `gains` lists a factor for every index of each axis in turn. */
export function nufftEmbed(back: boolean, depth: number, height: number, width: number, gridHeight: number, gridWidth: number, corner: number, gains: Pointer<Float64Array> | undefined, image: Pointer<Float64Array>, grid: Pointer<Float64Array>): void;

/** out = the grid at the points. */
export function nufftGather(axes: number, depth: number, height: number, width: number, taps: number, count: number, firsts: Pointer<Int32Array>, weights: Pointer<Float64Array>, grid: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** grid += the adjoint of that, applied to y. A cell takes its points in order, however the grid is cut. */
export function nufftSpread(axes: number, depth: number, height: number, width: number, taps: number, count: number, firsts: Pointer<Int32Array>, weights: Pointer<Float64Array>, y: Pointer<Float64Array>, grid: Pointer<Float64Array>): void;

/** out = exp(2 pi i point . shift) for every point. */
export function nufftPhases(count: number, axes: number, points: Pointer<Float64Array>, shift: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** Reads the mapped array out of the source. */
export function remap(depth: number, height: number, width: number, maps: Pointer<Int32Array>, first: number, run: number, sourceHeight: number, sourceWidth: number, source: Pointer<Float64Array>, mapped: Pointer<Float64Array>): void;

/** Adds the mapped array to the source. */
export function remapAdjoint(depth: number, height: number, width: number, maps: Pointer<Int32Array>, first: number, run: number, sourceHeight: number, sourceWidth: number, mapped: Pointer<Float64Array>, source: Pointer<Float64Array>): void;

/** How many doubles of scratch the products take. */
export function radonScratch(height: number, width: number): number;

/** out = A x; with `squared`, every entry of A is squared first. `table` holds a View for each view. */
export function radonProject(squared: boolean, height: number, width: number, views: number, rays: number, table: Pointer<Float64Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** out += A' y, with the same arguments. */
export function radonBackProject(squared: boolean, height: number, width: number, views: number, rays: number, table: Pointer<Float64Array>, y: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** In a fan, every ray is a View of its own. `directions` holds the cosine and sine of each view's angle. */
export function fanRays(height: number, width: number, views: number, rays: number, directions: Pointer<Float64Array>, centre: number, spacing: number, source: number, detector: number, sharpest: number, table: Pointer<Float64Array>): void;

/** out += A x for a fan, whose table comes from `fan_rays`. */
export function fanProject(squared: boolean, height: number, width: number, views: number, rays: number, table: Pointer<Float64Array>, x: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** out += A' y for a fan. */
export function fanBackProject(squared: boolean, height: number, width: number, views: number, rays: number, table: Pointer<Float64Array>, y: Pointer<Float64Array>, out: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The matrix in compressed rows. Without values, it sets `starts` and returns the number of entries; with them, it fills the rows that `starts` lays out. */
export function radonMatrix(fan: boolean, height: number, width: number, views: number, rays: number, table: Pointer<Float64Array>, starts: Pointer<Int32Array>, narrow: boolean, indices: Pointer | undefined, values: Pointer<Float64Array> | undefined): number;

/** Running sums along the middle axis of an outer x n x inner array, from its start or from its end. */
export function runningSum(backwards: boolean, outer: number, n: number, inner: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out[i] = x[n - 1 - i]. `out` may be x. */
export function vectorReverse(n: number, x: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** How many doubles of scratch sparse_pass takes. */
export function sparseScratch(entries: number, cols: number, paired: boolean): number;

/** In one pass over A: with x, residual = A x - weight y, where y may be left out or be the residual. With a gradient, that is A' residual, or A' y without x. */
export function sparsePass(rows: number, cols: number, starts: Pointer<Int32Array>, paired: Pointer<Int32Array> | undefined, narrow: boolean, indices: Pointer, single: boolean, values: Pointer, x: Pointer<Float64Array> | undefined, weight: number, y: Pointer<Float64Array> | undefined, residual: Pointer<Float64Array> | undefined, gradient: Pointer<Float64Array> | undefined, scratch: Pointer<Float64Array>): void;

/** Reorders the entries within each row, fills in `paired`, and returns its sum. */
export function sparsePairUp(rows: number, starts: Pointer<Int32Array>, narrow: boolean, indices: Pointer, single: boolean, values: Pointer, paired: Pointer<Int32Array>): number;

/** The squared norm of every column. */
export function sparseColumnSquares(entries: number, cols: number, narrow: boolean, indices: Pointer, single: boolean, values: Pointer, out: Pointer<Float64Array>): void;

/** Compresses the same matrix by columns, with int32_t indices. */
export function sparseTranspose(rows: number, cols: number, starts: Pointer<Int32Array>, narrow: boolean, indices: Pointer, single: boolean, values: Pointer, outStarts: Pointer<Int32Array>, outIndices: Pointer<Int32Array>, outValues: Pointer): void;

/** Row k of the dense `out` = row chosen[k] of A, for k < count; without `chosen`, row k. */
export function sparseExpandRows(cols: number, starts: Pointer<Int32Array>, narrow: boolean, indices: Pointer, single: boolean, values: Pointer, count: number, chosen: Pointer<Int32Array> | undefined, out: Pointer<Float64Array>, outStride: number): void;

/** Deals `count` triplets to their rows. cursors[i] is the next free place in row i, and moves on. */
export function sparsePlace(count: number, row: Pointer<Int32Array>, col: Pointer<Int32Array>, value: Pointer<Float64Array>, cursors: Pointer<Int32Array>, narrow: boolean, indices: Pointer, values: Pointer<Float64Array>): void;

/** Sums the entries that share a place, in place, and returns how many are left. Scratch: `cols` integers. */
export function sparseSumDuplicates(rows: number, cols: number, starts: Pointer<Int32Array>, narrow: boolean, indices: Pointer, values: Pointer<Float64Array>, lastPlace: Pointer<Int32Array>): number;

/** The squared norm of every row. */
export function sparseRowSquares(rows: number, starts: Pointer<Int32Array>, single: boolean, values: Pointer, out: Pointer<Float64Array>): void;

/** How many entries the chosen rows have. Rows may repeat, so the sum is kept where it cannot wrap. */
export function sparseCountEntries(starts: Pointer<Int32Array>, count: number, chosen: Pointer<Int32Array>): number;

/** Copies the chosen rows into another matrix with indices of the same width. */
export function sparseSelectRows(starts: Pointer<Int32Array>, narrow: boolean, indices: Pointer, single: boolean, values: Pointer, count: number, chosen: Pointer<Int32Array>, outStarts: Pointer<Int32Array>, outIndices: Pointer, outValues: Pointer): void;

/** Returns the number of entries that are not zero, and lists them if the arrays are given. */
export function denseCompress(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, starts: Pointer<Int32Array> | undefined, indices: Pointer<Int32Array> | undefined, values: Pointer<Float64Array> | undefined): number;

export function sparsityComb(n: number, period: number, tooth: number, isNumbered: boolean, comb: Pointer<Float64Array>): void;

/** The column of each row's entry, or -1, from the products with both combs. False if some row has several. */
export function sparsityDecode(rows: number, cols: number, period: number, tooth: number, floor: number, values: Pointer<Float64Array>, places: Pointer<Float64Array>, columns: Pointer<Int32Array>): boolean;

/** Compresses what `sparsity_decode` found for each tooth in turn. */
export function sparsityGather(rows: number, period: number, columns: Pointer<Int32Array>, entries: Pointer<Float64Array>, starts: Pointer<Int32Array>, indices: Pointer<Int32Array>, values: Pointer<Float64Array>): void;

/** out = the values, each multiplied by its row's factor. `out` may be the values. */
export function sparseScaleRows(rows: number, starts: Pointer<Int32Array>, values: Pointer<Float64Array>, factors: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** How many doubles of scratch wavelet_axis takes for `lines` lines of length n, `inner` of them side by side. */
export function waveletScratch(n: number, taps: number, lines: number, inner: number): number;

/** In place. Lines have n samples `stride` apart; an odd last one stays as it is. They start at i plane_step + j row_step + k, for i < planes, j < rows and k < inner. `weights` holds, for each of the two results, taps / 2 weights of each of the two inputs. */
export function waveletAxis(inverse: boolean, taps: number, weights: Pointer<Float64Array>, n: number, stride: number, planes: number, planeStep: number, rows: number, rowStep: number, inner: number, x: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

/** The prices of calls on a spot of one, from their total variances and discounted strikes, and the slopes of the prices in the variances. A variance that is not positive gives NaN. */
export function callPrices(n: number, variances: Pointer<Float64Array>, strikes: Pointer<Float64Array>, prices: Pointer<Float64Array>, slopes: Pointer<Float64Array>): void;

/** Replaces n finite means, none negative, by counts. Uses up n values of the stream. */
export function randomPoisson(n: number, seed: number, position: number, values: Pointer<Float64Array>): void;

/** Makes the system provide the pages of a block that is about to be overwritten. */
export function touchPages(bytes: number, start: Pointer): void;

/** How many doubles of work space one problem takes. */
export function activeSetWorkspace(count: number, length: number): number;

/** Takes up to `limit` steps on one problem, from x if `restart` and otherwise from the state in `work`. Returns the steps taken, negated and less one if the solution is not yet optimal. */
export function activeSetRun(count: number, length: number, columns: Pointer<Float64Array>, inverseNorms: Pointer<Float64Array>, thresholds: Pointer<Float64Array> | undefined, nonnegative: boolean, tolerance: number, c: Pointer<Float64Array>, restart: boolean, limit: number, x: Pointer<Float64Array>, work: Pointer<Float64Array>): number;

/** The duality gap of the x that active_set_run last gave, and its dual point y. Short of the optimum, y is zero. */
export function activeSetGap(count: number, length: number, columns: Pointer<Float64Array>, inverseNorms: Pointer<Float64Array>, thresholds: Pointer<Float64Array> | undefined, nonnegative: boolean, tolerance: number, c: Pointer<Float64Array>, y: Pointer<Float64Array>, work: Pointer<Float64Array>): number;

/** How many doubles of scratch active_set_block takes. */
export function activeSetBlockScratch(count: number, length: number): number;

/** Solves for each row of c from zero, into the rows of x. `steps` is as for active_set_run. A row of `figures` gets |c|^2, |c - C x|^2, the penalty and the gap. With `gram`, which is C'C, non-negative problems start from a guess. A problem's thresholds are its lambda times `weights`. */
export function activeSetBlock(count: number, length: number, columns: Pointer<Float64Array>, inverseNorms: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, nonnegative: boolean, tolerance: number, gram: Pointer<Float64Array> | undefined, problems: number, lambdas: Pointer<Float64Array>, c: Pointer<Float64Array>, limit: number, x: Pointer<Float64Array>, steps: Pointer<Int32Array>, figures: Pointer<Float64Array>, scratch: Pointer<Float64Array>): void;

export function boundedQuadraticWorkspace(count: number, length: number, rootLength: number): number;

/** Solves for each row of c, from and into that row of x, in at most `limit` steps. Each problem gets eight `figures`: its steps, negated and less one if they did not suffice; |C x - c|^2; the penalty without lambda; a gap or infinity; with `traces`, those of trace_response; and |c|^2. Every thread needs a work space. */
export function boundedQuadratic(count: number, length: number, columns: Pointer<Float64Array>, gram: Pointer<Float64Array>, rootLength: number, root: Pointer<Float64Array> | undefined, rootGram: Pointer<Float64Array> | undefined, weights: Pointer<Float64Array> | undefined, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, total: number, problems: number, lambdas: Pointer<Float64Array>, c: Pointer<Float64Array>, limit: number, traces: boolean, x: Pointer<Float64Array>, figures: Pointer<Float64Array>, work: Pointer<Float64Array>): void;

/** How many doubles of work space a block takes. */
export function boundedQuadraticBlockScratch(count: number, length: number, rootLength: number): number;

/** y = the weights times that slope, and zero where |u| is at most `floor`. */
export function lossSlopes(n: number, u: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, below: number, above: number, softness: number, floor: number, y: Pointer<Float64Array>): void;

/** The least factor by which the range of slopes must grow to hold y. */
export function lossReach(n: number, y: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, below: number, above: number): number;

/** The gap of that loss at u and factor y. */
export function lossGap(n: number, u: Pointer<Float64Array>, y: Pointer<Float64Array>, factor: number, weights: Pointer<Float64Array> | undefined, below: number, above: number, softness: number): number;

/** The same for the Poisson loss, whose means are u + counts. A mean below zero is charged for. */
export function countsGap(n: number, u: Pointer<Float64Array>, y: Pointer<Float64Array>, factor: number, weights: Pointer<Float64Array> | undefined, counts: Pointer<Float64Array>): number;

/** How far each y can move, within its range and at a cost of about `budget` in the gap. `give` is the share of the range by which it may leave it. */
export function dualMobility(n: number, u: Pointer<Float64Array>, y: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, below: number, above: number, softness: number, budget: number, give: number, out: Pointer<Float64Array>): void;

/** The gap at x and factor v of such a sum, on no set (0), a simplex (1), or an l1 (2) or l2 (3) ball of this size. Each v may be off by its `slack`. Bounds and the prior are the numbers where arrays are left out. */
export function entriesGap(n: number, x: Pointer<Float64Array>, v: Pointer<Float64Array>, factor: number, slack: Pointer<Float64Array> | undefined, weights: Pointer<Float64Array> | undefined, l1: number, l2: number, lower: Pointer<Float64Array> | undefined, low: number, upper: Pointer<Float64Array> | undefined, high: number, entropy: number, prior: Pointer<Float64Array> | undefined, level: number, set: number, size: number): number;

/** The largest |v| / (l1 w) among the penalised entries that v drives towards no bound, or with `is_strict` towards none that x is at. */
export function entriesReach(n: number, x: Pointer<Float64Array>, v: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, l1: number, lower: Pointer<Float64Array> | undefined, low: number, upper: Pointer<Float64Array> | undefined, high: number, isStrict: boolean): number;

/** Sets `pinned` to one where v has to be a given subgradient, and `change` to what that takes. Other entries of `pinned` stay as they are. Under a quadratic term, v may be off by what costs `budget`. */
export function entriesPin(n: number, x: Pointer<Float64Array>, v: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, l1: number, l2: number, lower: Pointer<Float64Array> | undefined, low: number, upper: Pointer<Float64Array> | undefined, high: number, budget: number, pinned: Pointer<Float64Array>, change: Pointer<Float64Array>): void;

/** How many doubles of scratch gram_fista takes. */
export function gramFistaScratch(n: number): number;

/** Solves for each row of c from zero, into the rows of x, until a step moves by no more than step tolerance |c|, up to `rounding`. `steps` gets their number, or zero if `limit` came first. The arguments from `kind` to `clamps_first` are those of a ProxRecipe, with a level for each problem. */
export function gramFista(n: number, gram: Pointer<Float64Array>, step: number, tolerance: number, rounding: number, limit: number, kind: number, weights: Pointer<Float64Array> | undefined, l1: number, l2: number, levels: Pointer<Float64Array>, groupCount: number, labels: Pointer<Int32Array> | undefined, lower: Pointer<Float64Array> | undefined, upper: Pointer<Float64Array> | undefined, clampsFirst: boolean, problems: number, lambdas: Pointer<Float64Array>, c: Pointer<Float64Array>, x: Pointer<Float64Array>, steps: Pointer<Int32Array>, scratch: Pointer<Float64Array>): void;

export function conesSize(count: number): number;

/** For y = 0. Returns the sum of the t. */
export function conesStart(count: number, norms: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, factor: number, mu: number, state: Pointer<Float64Array>): number;

/** Finds W. `coupling` is the derivative of y by a w that all groups share, and the result is minus that of the sum of the t. It is NaN if rounding has taken a point out of its cone. */
export function conesScale(count: number, starts: Pointer<Int32Array>, members: Pointer<Int32Array>, u: Pointer<Float64Array>, y: Pointer<Float64Array>, state: Pointer<Float64Array>, axis: Pointer<Float64Array>, coupling: Pointer<Float64Array>): number;

/** Multiplies each of `rows` vectors by the derivative of y by u, or by its square root. */
export function conesWeigh(count: number, starts: Pointer<Int32Array>, members: Pointer<Int32Array>, state: Pointer<Float64Array>, axis: Pointer<Float64Array>, isRoot: boolean, rows: number, vectors: Pointer<Float64Array>, stride: number): void;

/** The step (dt, du) for no step in z, towards products of mu. It allows for `second_order` times the products of the last step, whose dy it overwrites. Returns the sum of t + dt. */
export function conesAim(count: number, starts: Pointer<Int32Array>, members: Pointer<Int32Array>, u: Pointer<Float64Array>, y: Pointer<Float64Array>, axis: Pointer<Float64Array>, mu: number, secondOrder: number, state: Pointer<Float64Array>, du: Pointer<Float64Array>, dy: Pointer<Float64Array>, point: Pointer<Float64Array>): number;

/** Completes the step, where `extra` is what the step in u has beyond the one that was aimed at. Returns the inverse of the longest that stays inside. */
export function conesFinish(count: number, starts: Pointer<Int32Array>, members: Pointer<Int32Array>, u: Pointer<Float64Array>, y: Pointer<Float64Array>, coupling: Pointer<Float64Array>, extra: Pointer<Float64Array>, dy: Pointer<Float64Array>, dw: number, state: Pointer<Float64Array>, du: Pointer<Float64Array>): number;

/** The sum of t w after a step of this length. */
export function conesProducts(count: number, state: Pointer<Float64Array>, length: number): number;

export function conesMove(count: number, length: number, state: Pointer<Float64Array>): void;

export function intervalsSize(n: number): number;

/** Puts y in [-below w, above w] so that every product is c + mu, and returns the number of finite ends. An interval with one end takes z from u, but no less than `floor`. An infinite weight makes an equation. */
export function intervalsStart(n: number, u: Pointer<Float64Array>, weights: Pointer<Float64Array> | undefined, factor: number, below: number, above: number, softness: number, counts: Pointer<Float64Array> | undefined, labels: Pointer<Float64Array> | undefined, floor: Pointer<Float64Array>, mu: number, state: Pointer<Float64Array>, y: Pointer<Float64Array>): number;

/** The derivative of y by u, which `softening` keeps below its inverse. It is zero for an equation. */
export function intervalsCurvature(n: number, state: Pointer<Float64Array>, softening: number, curvature: Pointer<Float64Array>): void;

/** An equation gets its `stiffness` in place of an infinite curvature. */
export function intervalsStiffen(n: number, state: Pointer<Float64Array>, stiffness: Pointer<Float64Array>, curvature: Pointer<Float64Array>): void;

/** The step in y for no step in u, towards products of c + mu. It allows for `second_order` times the products of the last step. */
export function intervalsAim(n: number, u: Pointer<Float64Array>, y: Pointer<Float64Array>, curvature: Pointer<Float64Array>, mu: number, secondOrder: number, state: Pointer<Float64Array>, dy: Pointer<Float64Array>): void;

/** Adds to the step in y what it takes to hold the equations at u + du. */
export function intervalsInsist(n: number, state: Pointer<Float64Array>, u: Pointer<Float64Array>, du: Pointer<Float64Array>, curvature: Pointer<Float64Array>, dy: Pointer<Float64Array>): void;

/** Completes the step, and returns the inverse of the longest that stays inside. */
export function intervalsFinish(n: number, dy: Pointer<Float64Array>, state: Pointer<Float64Array>): number;

/** The sum of |s z - c| after a step of this length. */
export function intervalsProducts(n: number, state: Pointer<Float64Array>, dy: Pointer<Float64Array>, length: number): number;

export function intervalsMove(n: number, dy: Pointer<Float64Array>, length: number, state: Pointer<Float64Array>): void;

/** out = x + dx within the bounds, and exactly at a bound, or at zero where `weights` penalise, if dx leaves less than `share` of the way there. */
export function interiorSnap(n: number, x: Pointer<Float64Array>, dx: Pointer<Float64Array>, lower: Pointer<Float64Array>, upper: Pointer<Float64Array>, weights: Pointer<Float64Array>, share: number, out: Pointer<Float64Array>): void;

/** One sweep over k coordinates, from their Gram matrix. It keeps the correlations up to date. Within a block the coordinates need only each other's, so the rest are updated once a block, on all threads. */
export function lassoGramSweep(k: number, gram: Pointer<Float64Array>, stride: number, thresholds: Pointer<Float64Array>, nonnegative: boolean, x: Pointer<Float64Array>, correlations: Pointer<Float64Array>): void;

/** One sweep over k compressed columns. It keeps the residual b - A x up to date. */
export function lassoSparseSweep(k: number, starts: Pointer<Int32Array>, rows: Pointer<Int32Array>, values: Pointer<Float64Array>, inverseNorms: Pointer<Float64Array>, thresholds: Pointer<Float64Array>, nonnegative: boolean, x: Pointer<Float64Array>, residual: Pointer<Float64Array>): void;

/** The sum of t[j] |x[j]|. */
export function lassoPenalty(n: number, thresholds: Pointer<Float64Array>, x: Pointer<Float64Array>): number;

/** The largest factor by which a correlation exceeds its threshold, over the penalised columns. */
export function lassoExcess(n: number, thresholds: Pointer<Float64Array>, nonnegative: boolean, correlations: Pointer<Float64Array>): number;

/** The largest breach of an optimality condition, for columns of unit length: over the unpenalised columns if `unpenalised_only`, or else over all. */
export function lassoBreach(n: number, thresholds: Pointer<Float64Array>, nonnegative: boolean, unpenalisedOnly: boolean, inverseNorms: Pointer<Float64Array>, x: Pointer<Float64Array>, correlations: Pointer<Float64Array>): number;

/** Puts at its bound each correlation that breaks its optimality condition by no more than `rounding`, for columns of unit length. */
export function lassoSnap(n: number, thresholds: Pointer<Float64Array>, nonnegative: boolean, rounding: number, inverseNorms: Pointer<Float64Array>, x: Pointer<Float64Array>, correlations: Pointer<Float64Array>): void;

/** Gives a sign to each column that has none and whose correlation is beyond its bound. Returns how many. */
export function lassoHold(n: number, thresholds: Pointer<Float64Array>, nonnegative: boolean, correlations: Pointer<Float64Array>, signs: Pointer<Float64Array>): number;

/** out = (|correlation| factor - threshold) / norm: positive for a column that wants to move from zero. */
export function lassoScores(n: number, thresholds: Pointer<Float64Array>, nonnegative: boolean, factor: number, inverseNorms: Pointer<Float64Array>, correlations: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** out = correlation - threshold sign(x): the negative gradient on the support, while no sign changes. */
export function lassoSlopes(n: number, thresholds: Pointer<Float64Array>, x: Pointer<Float64Array>, correlations: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** Zeroes the entries of `target` whose sign is not that of x. Returns the share of the way from x to the target at which the first sign changes, or 1. */
export function lassoKeepSigns(n: number, x: Pointer<Float64Array>, target: Pointer<Float64Array>): number;

/** out = A x - b, rounded once from twice the precision. Left out, b is zero. */
export function doubledResidual(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, x: Pointer<Float64Array>, b: Pointer<Float64Array> | undefined, out: Pointer<Float64Array>): void;

/** high + low += weight A' y, in twice the precision. */
export function doubledAdjoint(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, weight: number, y: Pointer<Float64Array>, high: Pointer<Float64Array>, low: Pointer<Float64Array>): void;

/** The power of two that brings each length to between one and two. A length of zero gets one. */
export function eveningFactors(n: number, lengths: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The norm of every row, also where its square would overflow or vanish. */
export function matrixRowNorms(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, out: Pointer<Float64Array>): void;

/** The sum of weights[j] |x[j]| for every row x of A. */
export function matrixRowSizes(rows: number, cols: number, a: Pointer<Float64Array>, stride: number, weights: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** As qr_factor_pivoted, for columns of very different lengths. What is left of a column is set to zero once it is below that column's rounding error, so that it cannot pass for a short column: Hough and Vavasis, "Complete orthogonal decomposition for weighted least squares". `errors` holds those at the start, and is overwritten. */
export function qrFactorGraded(n: number, count: number, a: Pointer<Float64Array>, stride: number, tau: Pointer<Float64Array>, order: Pointer<Int32Array>, errors: Pointer<Float64Array>): void;

/** The doubles in a record. The integers begin at a multiple of 16 bytes. */
export function roundedRecordLength(m: number): number;

/** Rounds the records from `first` on, and fills their rows of the Gram matrix up to the diagonal. */
export function roundedGram(m: number, first: number, count: number, records: Pointer<Float64Array>, gram: Pointer<Float64Array>, stride: number): void;

/** Columns are short, so a plain loop beats the memcpy of sparse_select_rows. */
export function columnsSelect(starts: Pointer<Int32Array>, rows: Pointer<Int32Array>, values: Pointer<Float64Array>, count: number, chosen: Pointer<Int32Array>, outStarts: Pointer<Int32Array>, outRows: Pointer<Int32Array>, outValues: Pointer<Float64Array>): void;

/** Copies the columns, and ends column j with a zero in row length + j. */
export function columnsExtend(count: number, length: number, starts: Pointer<Int32Array>, rows: Pointer<Int32Array>, values: Pointer<Float64Array>, outStarts: Pointer<Int32Array>, outRows: Pointer<Int32Array>, outValues: Pointer<Float64Array>): void;

export function supportGuessWidth(count: number): number;

/** The total variation of x. */
export function variationValue(axes: number, depth: number, height: number, width: number, periodic: boolean, isotropic: boolean, x: Pointer<Float64Array>): number;

/** The ADMM updates of z, which stands for D x, and of its scaled multiplier u. The fields hold z + u and z - u. */
export function variationSplitStep(axes: number, depth: number, height: number, width: number, periodic: boolean, freeEdges: boolean, isotropic: boolean, threshold: number, relaxation: number, x: Pointer<Float64Array>, sum: Pointer<Float64Array>, difference: Pointer<Float64Array>): void;

/** out = the projection of field + step D x on the dual ball. `out` may be the field. */
export function variationAscentStep(axes: number, depth: number, height: number, width: number, periodic: boolean, isotropic: boolean, radius: number, step: number, x: Pointer<Float64Array>, field: Pointer<Float64Array>, out: Pointer<Float64Array>): void;

/** The largest Euclidean length of a field's vectors. */
export function variationLongest(axes: number, size: number, field: Pointer<Float64Array>): number;

/** Removes from a gradient what the constraint x >= 0 balances. */
export function gradientWithinOrthant(n: number, x: Pointer<Float64Array>, gradient: Pointer<Float64Array>): void;
