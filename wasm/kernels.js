// Generated from native/ by `npm run build:wasm`. Do not edit.

export const KERNEL_COUNT = 293;

let wasm;

export function bind(exports) {
  wasm = exports;
}

export function floatGemm(transposeA, transposeB, rows, cols, depth, alpha, a, aStride, b, bStride, beta, c, cStride) {
  a = a.address;
  b = b.address;
  c = c.address;
  return wasm.float_gemm(transposeA, transposeB, rows, cols, depth, alpha, a, aStride, b, bStride, beta, c, cStride);
}

export function floatCombine(n, a, x, b, y) {
  x = x.address;
  y = y.address;
  return wasm.float_combine(n, a, x, b, y);
}

export function floatDot(n, x, y) {
  x = x.address;
  y = y.address;
  return wasm.float_dot(n, x, y);
}

export function vectorFindMagnitude(n, x, magnitude) {
  x = x.address;
  return wasm.vector_find_magnitude(n, x, magnitude) >>> 0;
}

export function stridedCombine(rows, cols, lower, alpha, aSingle, a, aDown, aAcross, beta, bSingle, b, bDown, bAcross) {
  a = a.address;
  b = b.address;
  return wasm.strided_combine(rows, cols, lower, alpha, aSingle, a, aDown, aAcross, beta, bSingle, b, bDown, bAcross);
}

export function stridedSubstitute(n, count, single, unit, a, aDown, aAcross, b, bDown, bAcross) {
  a = a.address;
  b = b.address;
  return wasm.strided_substitute(n, count, single, unit, a, aDown, aAcross, b, bDown, bAcross);
}

export function axisScratch(plan, outer, inner) {
  plan = plan.address;
  return wasm.axis_scratch(plan, outer, inner);
}

export function fftAxis(plan, inverse, outer, inner, x, out, scratch) {
  plan = plan.address;
  x = x.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.fft_axis(plan, inverse, outer, inner, x, out, scratch);
}

export function fftFilterAxis(plan, inner, kind, gains, x, scratch) {
  plan = plan.address;
  gains = gains.address;
  x = x.address;
  scratch = scratch.address;
  return wasm.fft_filter_axis(plan, inner, kind, gains, x, scratch);
}

export function fftRealRows(plan, inverse, rows, factor, x, out, scratch) {
  plan = plan.address;
  x = x.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.fft_real_rows(plan, inverse, rows, factor, x, out, scratch);
}

export function dctAxis(plan, inverse, outer, inner, x, out, scratch) {
  plan = plan.address;
  x = x.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.dct_axis(plan, inverse, outer, inner, x, out, scratch);
}

export function linePlanCreate(kind, n) {
  return wasm.line_plan_create(kind, n) >>> 0;
}

export function linePlanDestroy(plan) {
  plan = plan.address;
  return wasm.line_plan_destroy(plan);
}

export function complexMultiply(n, kind, gains, x, out) {
  gains = gains.address;
  x = x.address;
  out = out.address;
  return wasm.complex_multiply(n, kind, gains, x, out);
}

export function complexSquares(n, x, out) {
  x = x.address;
  out = out.address;
  return wasm.complex_squares(n, x, out);
}

export function momentumForward(n, momentum, step, x, before, gradient, gradientBefore, out) {
  x = x.address;
  before = before.address;
  gradient = gradient.address;
  gradientBefore = gradientBefore.address;
  out = out.address;
  return wasm.momentum_forward(n, momentum, step, x, before, gradient, gradientBefore, out);
}

export function momentumMove(n, momentum, x, before, next) {
  x = x.address;
  before = before.address;
  next = next.address;
  return wasm.momentum_move(n, momentum, x, before, next);
}

export function momentumSlope(n, momentum, x, before, next) {
  x = x.address;
  before = before.address;
  next = next.address;
  return wasm.momentum_slope(n, momentum, x, before, next);
}

export function halpernStep(n, share, anchor, image, state) {
  anchor = anchor.address;
  image = image.address;
  state = state.address;
  return wasm.halpern_step(n, share, anchor, image, state);
}

export function entropyValue(n, x, prior, level) {
  x = x.address;
  prior = prior === undefined ? 0 : prior.address;
  return wasm.entropy_value(n, x, prior, level);
}

export function entropyConjugate(n, v, factor, prior, level) {
  v = v.address;
  prior = prior === undefined ? 0 : prior.address;
  return wasm.entropy_conjugate(n, v, factor, prior, level);
}

export function entropyProx(n, x, prior, level, step, out) {
  x = x.address;
  prior = prior === undefined ? 0 : prior.address;
  out = out.address;
  return wasm.entropy_prox(n, x, prior, level, step, out);
}

export function poissonValue(n, x, counts, shift, weights) {
  x = x.address;
  counts = counts.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.poisson_value(n, x, counts, shift, weights);
}

export function poissonProx(n, x, counts, shift, weights, step, out) {
  x = x.address;
  counts = counts.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.poisson_prox(n, x, counts, shift, weights, step, out);
}

export function poissonConjugate(n, v, counts, shift, lambda) {
  v = v.address;
  counts = counts.address;
  return wasm.poisson_conjugate(n, v, counts, shift, lambda);
}

export function divergenceFromData(n, z, b, weights, slope) {
  z = z.address;
  b = b.address;
  weights = weights === undefined ? 0 : weights.address;
  slope = slope.address;
  return wasm.divergence_from_data(n, z, b, weights, slope);
}

export function elasticValue(n, x, weights, l1, l2) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.elastic_value(n, x, weights, l1, l2);
}

export function elasticProx(n, x, weights, l1, l2, nonnegative, out) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.elastic_prox(n, x, weights, l1, l2, nonnegative, out);
}

export function elasticDualNorm(n, v, weights, nonnegative) {
  v = v.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.elastic_dual_norm(n, v, weights, nonnegative);
}

export function elasticExcess(n, v, weights, l1, nonnegative) {
  v = v.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.elastic_excess(n, v, weights, l1, nonnegative);
}

export function vectorExp(n, x, factor, shift, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_exp(n, x, factor, shift, out);
}

export function vectorLog(n, x, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_log(n, x, out);
}

export function vectorSignedPower(n, x, p, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_signed_power(n, x, p, out);
}

export function groupNorms(count, size, spread, x, norms) {
  x = x.address;
  norms = norms.address;
  return wasm.group_norms(count, size, spread, x, norms);
}

export function groupScale(count, size, spread, factors, x, out) {
  factors = factors.address;
  x = x.address;
  out = out.address;
  return wasm.group_scale(count, size, spread, factors, x, out);
}

export function huberValue(n, x, weights, threshold) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.huber_value(n, x, weights, threshold);
}

export function huberProx(n, x, weights, threshold, step, out) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.huber_prox(n, x, weights, threshold, step, out);
}

export function huberCurvatures(n, x, weights, threshold, out) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.huber_curvatures(n, x, weights, threshold, out);
}

export function logisticValue(n, r, labels, weights) {
  r = r.address;
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.logistic_value(n, r, labels, weights);
}

export function logisticGradient(n, r, labels, weights, out) {
  r = r.address;
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.logistic_gradient(n, r, labels, weights, out);
}

export function logisticCurvatures(n, r, labels, weights, out) {
  r = r.address;
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.logistic_curvatures(n, r, labels, weights, out);
}

export function logisticProx(n, r, labels, weights, step, out) {
  r = r.address;
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.logistic_prox(n, r, labels, weights, step, out);
}

export function logisticAdmit(n, labels, weights, y) {
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  y = y.address;
  return wasm.logistic_admit(n, labels, weights, y);
}

export function logisticGap(n, r, y, factor, labels, weights) {
  r = r.address;
  y = y.address;
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.logistic_gap(n, r, y, factor, labels, weights);
}

export function logisticConjugate(n, y, labels, weights) {
  y = y.address;
  labels = labels.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.logistic_conjugate(n, y, labels, weights);
}

export function firstNonLabel(n, b) {
  b = b.address;
  return wasm.first_non_label(n, b) >>> 0;
}

export function weightedDot(n, x, y, weights) {
  x = x.address;
  y = y.address;
  weights = weights.address;
  return wasm.weighted_dot(n, x, y, weights);
}

export function lpPowerSum(n, x, weights, unit, p, out) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out === undefined ? 0 : out.address;
  return wasm.lp_power_sum(n, x, weights, unit, p, out);
}

export function weightedExp(n, x, weights, shift, out) {
  x = x.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.weighted_exp(n, x, weights, shift, out);
}

export function entropyDistance(n, x, logX, y, logY, weights) {
  x = x.address;
  logX = logX.address;
  y = y.address;
  logY = logY.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.entropy_distance(n, x, logX, y, logY, weights);
}

export function boxLogistic(n, logit, lower, upper, out) {
  logit = logit.address;
  lower = lower.address;
  upper = upper.address;
  out = out.address;
  return wasm.box_logistic(n, logit, lower, upper, out);
}

export function boxLogit(n, x, lower, upper, out) {
  x = x.address;
  lower = lower.address;
  upper = upper.address;
  out = out.address;
  return wasm.box_logit(n, x, lower, upper, out);
}

export function fermiDiracDistance(n, to, from, lower, upper, weights) {
  to = to.address;
  from = from.address;
  lower = lower.address;
  upper = upper.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.fermi_dirac_distance(n, to, from, lower, upper, weights);
}

export function boxProject(n, x, lower, upper, out) {
  x = x.address;
  lower = lower.address;
  upper = upper.address;
  out = out.address;
  return wasm.box_project(n, x, lower, upper, out);
}

export function boxViolation(n, x, lower, upper, low, high) {
  x = x.address;
  lower = lower === undefined ? 0 : lower.address;
  upper = upper === undefined ? 0 : upper.address;
  return wasm.box_violation(n, x, lower, upper, low, high);
}

export function boxSupport(n, v, lower, upper, low, high) {
  v = v.address;
  lower = lower === undefined ? 0 : lower.address;
  upper = upper === undefined ? 0 : upper.address;
  return wasm.box_support(n, v, lower, upper, low, high);
}

export function simplexProject(n, x, magnitudes, top, total, out) {
  x = x.address;
  out = out.address;
  return wasm.simplex_project(n, x, magnitudes, top, total, out);
}

export function boundedSimplexProject(n, x, lower, upper, total, out) {
  x = x.address;
  lower = lower.address;
  upper = upper.address;
  out = out.address;
  return wasm.bounded_simplex_project(n, x, lower, upper, total, out);
}

export function boxFreeWeights(n, x, gradient, lower, upper, weights, out) {
  x = x.address;
  gradient = gradient.address;
  lower = lower.address;
  upper = upper.address;
  weights = weights.address;
  out = out.address;
  return wasm.box_free_weights(n, x, gradient, lower, upper, weights, out);
}

export function variationDualStep(axes, depth, height, width, periodic, isotropic, rate, momentum, x, slopes, ahead, dual) {
  x = x.address;
  slopes = slopes.address;
  ahead = ahead.address;
  dual = dual.address;
  return wasm.variation_dual_step(axes, depth, height, width, periodic, isotropic, rate, momentum, x, slopes, ahead, dual);
}

export function variationLineProx(n, y, step, periodic, work, out) {
  y = y.address;
  work = work.address;
  out = out.address;
  return wasm.variation_line_prox(n, y, step, periodic, work, out);
}

export function variationLineFlow(n, y, x, periodic, p) {
  y = y.address;
  x = x.address;
  p = p.address;
  return wasm.variation_line_flow(n, y, x, periodic, p);
}

export function filterViewsScratch(plan) {
  plan = plan.address;
  return wasm.filter_views_scratch(plan);
}

export function filterViews(plan, views, rays, lead, fade, kept, gains, x, out, scratch) {
  plan = plan.address;
  gains = gains.address;
  x = x.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.filter_views(plan, views, rays, lead, fade, kept, gains, x, out, scratch);
}

export function fanWeights(views, rays, centre, slope, arc, taper, angles, shares, out) {
  angles = angles.address;
  shares = shares.address;
  out = out.address;
  return wasm.fan_weights(views, rays, centre, slope, arc, taper, angles, shares, out);
}

export function interpolateViews(height, width, views, rays, directions, centre, perPixel, source, size, filtered, out, pieces) {
  directions = directions.address;
  filtered = filtered.address;
  out = out.address;
  pieces = pieces.address;
  return wasm.interpolate_views(height, width, views, rays, directions, centre, perPixel, source, size, filtered, out, pieces);
}

export function coupledSplitStep(axes, depth, height, width, periodic, channels, extent, threshold, relaxation, x, sum, difference) {
  extent = extent.address;
  x = x.address;
  sum = sum.address;
  difference = difference.address;
  return wasm.coupled_split_step(axes, depth, height, width, periodic, channels, extent, threshold, relaxation, x, sum, difference);
}

export function coupledVariation(axes, depth, height, width, periodic, channels, extent, box, x) {
  extent = extent.address;
  box = box.address;
  x = x.address;
  return wasm.coupled_variation(axes, depth, height, width, periodic, channels, extent, box, x);
}

export function fitSplitStep(size, channels, counts, background, weights, mix, states, b, weight, relaxation, image, sum, difference) {
  weights = weights.address;
  mix = mix.address;
  states = states.address;
  b = b.address;
  image = image.address;
  sum = sum.address;
  difference = difference.address;
  return wasm.fit_split_step(size, channels, counts, background, weights, mix, states, b, weight, relaxation, image, sum, difference);
}

export function fitLoss(size, channels, counts, background, weights, mix, states, b, slopes, image, out) {
  weights = weights.address;
  mix = mix.address;
  states = states.address;
  b = b.address;
  image = image.address;
  out = out.address;
  return wasm.fit_loss(size, channels, counts, background, weights, mix, states, b, slopes, image, out);
}

export function fitFrequencies(n, transfer, roughness, fit, smooth, shift, blurred, sharp) {
  transfer = transfer.address;
  roughness = roughness.address;
  blurred = blurred.address;
  sharp = sharp.address;
  return wasm.fit_frequencies(n, transfer, roughness, fit, smooth, shift, blurred, sharp);
}

export function patchFilter(depth, height, width, channels, reach, slices, step, group, threshold, likeness, guide, noisy, pilot, variances, gains, weights, out) {
  guide = guide.address;
  noisy = noisy.address;
  pilot = pilot === undefined ? 0 : pilot.address;
  variances = variances.address;
  gains = gains.address;
  weights = weights.address;
  out = out.address;
  return wasm.patch_filter(depth, height, width, channels, reach, slices, step, group, threshold, likeness, guide, noisy, pilot, variances, gains, weights, out);
}

export function patchUnits(n, offset, factor, x, out) {
  x = x.address;
  out = out.address;
  return wasm.patch_units(n, offset, factor, x, out);
}

export function patchValues(n, offset, factor, x, out) {
  x = x.address;
  out = out.address;
  return wasm.patch_values(n, offset, factor, x, out);
}

export function patchGuide(n, x, guide) {
  x = x.address;
  guide = guide.address;
  return wasm.patch_guide(n, x, guide);
}

export function countsToIntegrals(views, rays, open, dark, typical, fixed, values, weights) {
  open = open.address;
  dark = dark.address;
  values = values.address;
  weights = weights.address;
  return wasm.counts_to_integrals(views, rays, open, dark, typical, fixed, values, weights);
}

export function blankUnweighted(n, weights, values) {
  weights = weights.address;
  values = values.address;
  return wasm.blank_unweighted(n, weights, values) >>> 0;
}

export function bridgeGaps(count, across, n, along, values) {
  values = values.address;
  return wasm.bridge_gaps(count, across, n, along, values);
}

export function rayMedians(views, rays, values, medians, spreads, scratch) {
  values = values.address;
  medians = medians.address;
  spreads = spreads === undefined ? 0 : spreads.address;
  scratch = scratch.address;
  return wasm.ray_medians(views, rays, values, medians, spreads, scratch);
}

export function binnedRoughness(views, rays, bin, values, weights, scratch) {
  values = values.address;
  weights = weights.address;
  scratch = scratch.address;
  return wasm.binned_roughness(views, rays, bin, values, weights, scratch);
}

export function oppositeMismatch(views, rays, twiceCentre, slope, reach, angles, count, chosen, values) {
  angles = angles.address;
  chosen = chosen.address;
  values = values.address;
  return wasm.opposite_mismatch(views, rays, twiceCentre, slope, reach, angles, count, chosen, values);
}

export function tilePlanes(size, stride, channels, mix, white, samples, planes, states) {
  mix = mix.address;
  samples = samples.address;
  planes = planes.address;
  states = states.address;
  return wasm.tile_planes(size, stride, channels, mix, white, samples, planes, states) >>> 0;
}

export function tileBridge(rows, width, states, plane) {
  states = states.address;
  plane = plane.address;
  return wasm.tile_bridge(rows, width, states, plane);
}

export function tileBlend(depth, height, width, stride, channels, unmix, fades, kept, planes, samples) {
  unmix = unmix.address;
  fades = fades.address;
  kept = kept === undefined ? 0 : kept.address;
  planes = planes.address;
  samples = samples.address;
  return wasm.tile_blend(depth, height, width, stride, channels, unmix, fades, kept, planes, samples);
}

export function bandedFactor(n, width, band) {
  band = band.address;
  return wasm.banded_factor(n, width, band) !== 0;
}

export function bandedSolve(n, width, band, b) {
  band = band.address;
  b = b.address;
  return wasm.banded_solve(n, width, band, b);
}

export function bidiagonalTikhonov(k, alphas, betas, lambda, z, figures, scratch) {
  alphas = alphas.address;
  betas = betas.address;
  z = z.address;
  figures = figures.address;
  scratch = scratch.address;
  return wasm.bidiagonal_tikhonov(k, alphas, betas, lambda, z, figures, scratch);
}

export function gemm(transposeA, transposeB, rows, cols, depth, alpha, a, aStride, b, bStride, beta, c, cStride) {
  a = a.address;
  b = b.address;
  c = c.address;
  return wasm.gemm(transposeA, transposeB, rows, cols, depth, alpha, a, aStride, b, bStride, beta, c, cStride);
}

export function syrk(transpose, n, depth, alpha, a, aStride, beta, c, cStride) {
  a = a.address;
  c = c.address;
  return wasm.syrk(transpose, n, depth, alpha, a, aStride, beta, c, cStride);
}

export function triangularSolve(transpose, n, lower, stride, count, b, bStride) {
  lower = lower.address;
  b = b.address;
  return wasm.triangular_solve(transpose, n, lower, stride, count, b, bStride);
}

export function choleskyFactor(n, a, stride) {
  a = a.address;
  return wasm.cholesky_factor(n, a, stride) !== 0;
}

export function luFactor(n, a, stride, pivots) {
  a = a.address;
  pivots = pivots.address;
  return wasm.lu_factor(n, a, stride, pivots) !== 0;
}

export function luSolve(n, factors, stride, pivots, count, b, bStride) {
  factors = factors.address;
  pivots = pivots.address;
  b = b.address;
  return wasm.lu_solve(n, factors, stride, pivots, count, b, bStride);
}

export function differencesApply(axes, depth, height, width, periodic, x, field) {
  x = x.address;
  field = field.address;
  return wasm.differences_apply(axes, depth, height, width, periodic, x, field);
}

export function differencesAdjoint(axes, depth, height, width, periodic, base, factor, field, out) {
  base = base === undefined ? 0 : base.address;
  field = field.address;
  out = out.address;
  return wasm.differences_adjoint(axes, depth, height, width, periodic, base, factor, field, out);
}

export function differencesSpectrum(depth, height, width, table, out) {
  table = table.address;
  out = out.address;
  return wasm.differences_spectrum(depth, height, width, table, out);
}

export function innerDifferences(outer, count, inner, x, out) {
  x = x.address;
  out = out.address;
  return wasm.inner_differences(outer, count, inner, x, out);
}

export function denseApply(rows, cols, single, a, stride, x, out) {
  a = a.address;
  x = x.address;
  out = out.address;
  return wasm.dense_apply(rows, cols, single, a, stride, x, out);
}

export function denseBands(rows, cols) {
  return wasm.dense_bands(rows, cols) >>> 0;
}

export function denseAdjoint(rows, cols, single, a, stride, y, out, scratch) {
  a = a.address;
  y = y.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.dense_adjoint(rows, cols, single, a, stride, y, out, scratch);
}

export function denseRoundTrip(rows, cols, single, a, stride, x, weight, y, residual, gradient, scratch) {
  a = a.address;
  x = x.address;
  y = y.address;
  residual = residual.address;
  gradient = gradient.address;
  scratch = scratch.address;
  return wasm.dense_round_trip(rows, cols, single, a, stride, x, weight, y, residual, gradient, scratch);
}

export function denseColumnSquares(rows, cols, single, a, stride, out, scratch) {
  a = a.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.dense_column_squares(rows, cols, single, a, stride, out, scratch);
}

export function reflectorScratch(n, count) {
  return wasm.reflector_scratch(n, count) >>> 0;
}

export function reflectorsApply(reflectors, n, v, vStride, tau, transpose, fromIdentity, count, b, stride, scratch) {
  v = v.address;
  tau = tau.address;
  b = b.address;
  scratch = scratch.address;
  return wasm.reflectors_apply(reflectors, n, v, vStride, tau, transpose, fromIdentity, count, b, stride, scratch);
}

export function qrFactor(n, count, a, stride, tau, scratch) {
  a = a.address;
  tau = tau.address;
  scratch = scratch.address;
  return wasm.qr_factor(n, count, a, stride, tau, scratch);
}

export function qrFactorPivoted(n, count, a, stride, tau, order, scratch) {
  a = a.address;
  tau = tau.address;
  order = order.address;
  scratch = scratch.address;
  return wasm.qr_factor_pivoted(n, count, a, stride, tau, order, scratch);
}

export function matrixClearUpper(rows, cols, a, stride) {
  a = a.address;
  return wasm.matrix_clear_upper(rows, cols, a, stride);
}

export function matrixCopy(rows, cols, a, stride, out, outStride) {
  a = a.address;
  out = out.address;
  return wasm.matrix_copy(rows, cols, a, stride, out, outStride);
}

export function matrixGatherColumns(rows, single, a, stride, count, indices, out, outStride) {
  a = a.address;
  indices = indices === undefined ? 0 : indices.address;
  out = out.address;
  return wasm.matrix_gather_columns(rows, single, a, stride, count, indices, out, outStride);
}

export function matrixGatherRows(cols, single, a, stride, count, indices, out, outStride) {
  a = a.address;
  indices = indices === undefined ? 0 : indices.address;
  out = out.address;
  return wasm.matrix_gather_rows(cols, single, a, stride, count, indices, out, outStride);
}

export function matrixScale(rows, cols, a, stride, rowFactors, columnFactors) {
  a = a.address;
  rowFactors = rowFactors === undefined ? 0 : rowFactors.address;
  columnFactors = columnFactors === undefined ? 0 : columnFactors.address;
  return wasm.matrix_scale(rows, cols, a, stride, rowFactors, columnFactors);
}

export function matrixRowSquares(rows, cols, single, a, stride, out) {
  a = a.address;
  out = out.address;
  return wasm.matrix_row_squares(rows, cols, single, a, stride, out);
}

export function matrixAddDiagonal(n, a, stride, shift, values) {
  a = a.address;
  values = values === undefined ? 0 : values.address;
  return wasm.matrix_add_diagonal(n, a, stride, shift, values);
}

export function matrixMirrorLower(n, first, a, stride) {
  a = a.address;
  return wasm.matrix_mirror_lower(n, first, a, stride);
}

export function matrixMoveLines(order, size, count, from, to, a, stride) {
  from = from.address;
  to = to.address;
  a = a.address;
  return wasm.matrix_move_lines(order, size, count, from, to, a, stride);
}

export function matrixPrincipalLower(count, indices, a, stride, diagonalFactor, out, outStride) {
  indices = indices.address;
  a = a.address;
  out = out.address;
  return wasm.matrix_principal_lower(count, indices, a, stride, diagonalFactor, out, outStride);
}

export function randomUniform(n, seed, position, out) {
  out = out.address;
  return wasm.random_uniform(n, seed, position, out);
}

export function randomNormal(n, seed, position, out) {
  out = out.address;
  return wasm.random_normal(n, seed, position, out);
}

export function randomValue(seed, position) {
  return wasm.random_value(seed, position);
}

export function selectLargest(n, scores, floor, most, indices, scratch) {
  scores = scores.address;
  indices = indices.address;
  scratch = scratch.address;
  return wasm.select_largest(n, scores, floor, most, indices, scratch) >>> 0;
}

export function vectorFillAt(count, indices, value, x) {
  indices = indices.address;
  x = x.address;
  return wasm.vector_fill_at(count, indices, value, x);
}

export function indicesGather(count, places, list, out) {
  places = places.address;
  list = list.address;
  out = out.address;
  return wasm.indices_gather(count, places, list, out);
}

export function sortDownwards(n, values) {
  values = values.address;
  return wasm.sort_downwards(n, values);
}

export function gramPattern(n, rowStarts, columns, columnStarts, rows, marks, starts, indices) {
  rowStarts = rowStarts.address;
  columns = columns.address;
  columnStarts = columnStarts.address;
  rows = rows.address;
  marks = marks.address;
  starts = starts.address;
  indices = indices === undefined ? 0 : indices.address;
  return wasm.gram_pattern(n, rowStarts, columns, columnStarts, rows, marks, starts, indices);
}

export function minimumDegreeWorkspace(n, entries) {
  return wasm.minimum_degree_workspace(n, entries);
}

export function minimumDegree(n, starts, indices, order, place, work) {
  starts = starts.address;
  indices = indices.address;
  order = order.address;
  place = place.address;
  work = work.address;
  return wasm.minimum_degree(n, starts, indices, order, place, work);
}

export function factorPattern(n, gramStarts, gramIndices, order, place, most, starts, indices, work) {
  gramStarts = gramStarts.address;
  gramIndices = gramIndices.address;
  order = order.address;
  place = place.address;
  starts = starts.address;
  indices = indices === undefined ? 0 : indices.address;
  work = work.address;
  return wasm.factor_pattern(n, gramStarts, gramIndices, order, place, most, starts, indices, work);
}

export function sparseCholesky(n, rows, rowStarts, columns, entries, d, evening, place, starts, indices, values, row, work) {
  rowStarts = rowStarts.address;
  columns = columns.address;
  entries = entries.address;
  d = d.address;
  evening = evening.address;
  place = place.address;
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  row = row.address;
  work = work.address;
  return wasm.sparse_cholesky(n, rows, rowStarts, columns, entries, d, evening, place, starts, indices, values, row, work);
}

export function sparseRotations(n, rows, rowStarts, columns, entries, d, evening, order, place, starts, indices, most, values, row, work) {
  rowStarts = rowStarts.address;
  columns = columns.address;
  entries = entries.address;
  d = d.address;
  evening = evening.address;
  order = order.address;
  place = place.address;
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  row = row.address;
  work = work.address;
  return wasm.sparse_rotations(n, rows, rowStarts, columns, entries, d, evening, order, place, starts, indices, most, values, row, work);
}

export function sparseForward(n, order, evening, starts, indices, values, v, out) {
  order = order.address;
  evening = evening.address;
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  v = v.address;
  out = out.address;
  return wasm.sparse_forward(n, order, evening, starts, indices, values, v, out);
}

export function sparseBackward(n, order, evening, starts, indices, values, z, out) {
  order = order.address;
  evening = evening.address;
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  z = z.address;
  out = out.address;
  return wasm.sparse_backward(n, order, evening, starts, indices, values, z, out);
}

export function filterSums(n, nodes, weights, lambda, sums) {
  nodes = nodes.address;
  weights = weights.address;
  sums = sums.address;
  return wasm.filter_sums(n, nodes, weights, lambda, sums);
}

export function filterDistance(n, nodes, weights, lambda, other) {
  nodes = nodes.address;
  weights = weights.address;
  return wasm.filter_distance(n, nodes, weights, lambda, other);
}

export function spectrumBins() {
  return wasm.spectrum_bins() >>> 0;
}

export function binSpectrum(n, nodes, weights, line, unit, binNodes, binWeights) {
  nodes = nodes.address;
  weights = weights === undefined ? 0 : weights.address;
  binNodes = binNodes.address;
  binWeights = binWeights.address;
  return wasm.bin_spectrum(n, nodes, weights, line, unit, binNodes, binWeights) >>> 0;
}

export function spectrumRatio(n, x, y, out) {
  x = x.address;
  y = y.address;
  out = out.address;
  return wasm.spectrum_ratio(n, x, y, out);
}

export function bidiagonalise(n, count, a, stride, diagonal, above, leftTau, right, rightTau, scratch) {
  a = a.address;
  diagonal = diagonal.address;
  above = above.address;
  leftTau = leftTau.address;
  right = right.address;
  rightTau = rightTau.address;
  scratch = scratch.address;
  return wasm.bidiagonalise(n, count, a, stride, diagonal, above, leftTau, right, rightTau, scratch);
}

export function bidiagonalSvdScratch() {
  return wasm.bidiagonal_svd_scratch() >>> 0;
}

export function bidiagonalSvd(n, d, e, uWidth, u, vWidth, v, scratch) {
  d = d.address;
  e = e.address;
  u = u === undefined ? 0 : u.address;
  v = v === undefined ? 0 : v.address;
  scratch = scratch.address;
  return wasm.bidiagonal_svd(n, d, e, uWidth, u, vWidth, v, scratch) !== 0;
}

export function vectorFill(n, value, out) {
  out = out.address;
  return wasm.vector_fill(n, value, out);
}

export function vectorCopy(n, x, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_copy(n, x, out);
}

export function vectorAffine(n, a, x, b, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_affine(n, a, x, b, out);
}

export function vectorCombine(n, a, x, b, y, out) {
  x = x.address;
  y = y.address;
  out = out.address;
  return wasm.vector_combine(n, a, x, b, y, out);
}

export function vectorMultiply(n, x, y, out) {
  x = x.address;
  y = y.address;
  out = out.address;
  return wasm.vector_multiply(n, x, y, out);
}

export function vectorDivide(n, x, y, floor, out) {
  x = x.address;
  y = y.address;
  out = out.address;
  return wasm.vector_divide(n, x, y, floor, out);
}

export function vectorSqrt(n, x, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_sqrt(n, x, out);
}

export function vectorClamp(n, x, low, high, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_clamp(n, x, low, high, out);
}

export function vectorDot(n, x, y) {
  x = x.address;
  y = y.address;
  return wasm.vector_dot(n, x, y);
}

export function vectorSum(n, x) {
  x = x.address;
  return wasm.vector_sum(n, x);
}

export function vectorNorm1(n, x) {
  x = x.address;
  return wasm.vector_norm1(n, x);
}

export function vectorMax(n, sign, x) {
  x = x.address;
  return wasm.vector_max(n, sign, x);
}

export function vectorMaxAbs(n, x) {
  x = x.address;
  return wasm.vector_max_abs(n, x);
}

export function vectorDistanceSquared(n, x, y) {
  x = x.address;
  y = y.address;
  return wasm.vector_distance_squared(n, x, y);
}

export function vectorNorm(n, x) {
  x = x.address;
  return wasm.vector_norm(n, x);
}

export function vectorFirstNonFinite(n, x) {
  x = x.address;
  return wasm.vector_first_non_finite(n, x) >>> 0;
}

export function vectorGather(count, indices, x, out) {
  indices = indices.address;
  x = x.address;
  out = out.address;
  return wasm.vector_gather(count, indices, x, out);
}

export function vectorScatterAdd(count, indices, x, out) {
  indices = indices.address;
  x = x.address;
  out = out.address;
  return wasm.vector_scatter_add(count, indices, x, out);
}

export function vectorSupport(n, x, indices) {
  x = x.address;
  indices = indices.address;
  return wasm.vector_support(n, x, indices) >>> 0;
}

export function barrierMap(n, kind, isDual, weights, curvatures, lower, upper, x, dual, inverse) {
  weights = weights.address;
  curvatures = curvatures.address;
  lower = lower.address;
  upper = upper.address;
  x = x.address;
  dual = dual.address;
  inverse = inverse.address;
  return wasm.barrier_map(n, kind, isDual, weights, curvatures, lower, upper, x, dual, inverse);
}

export function drawIndices(count, total, runningSums, seed, position, out) {
  runningSums = runningSums === undefined ? 0 : runningSums.address;
  out = out.address;
  return wasm.draw_indices(count, total, runningSums, seed, position, out);
}

export function drawDistinct(count, total, seed, position, order) {
  order = order.address;
  return wasm.draw_distinct(count, total, seed, position, order);
}

export function cyclicIndices(count, total, first, out) {
  out = out.address;
  return wasm.cyclic_indices(count, total, first, out);
}

export function pairedIndices(count, entries, out) {
  entries = entries.address;
  out = out.address;
  return wasm.paired_indices(count, entries, out);
}

export function batchApply(cols, stride, starts, narrow, indices, values, count, chosen, x, out) {
  starts = starts === undefined ? 0 : starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values.address;
  chosen = chosen.address;
  x = x.address;
  out = out.address;
  return wasm.batch_apply(cols, stride, starts, narrow, indices, values, count, chosen, x, out);
}

export function batchAdjoint(cols, stride, starts, narrow, indices, values, count, chosen, y, out) {
  starts = starts === undefined ? 0 : starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values.address;
  chosen = chosen.address;
  y = y.address;
  out = out.address;
  return wasm.batch_adjoint(cols, stride, starts, narrow, indices, values, count, chosen, y, out);
}

export function rowDualSquares(cols, stride, starts, narrow, indices, values, rows, inverseWeights, largest, out) {
  starts = starts === undefined ? 0 : starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values.address;
  inverseWeights = inverseWeights === undefined ? 0 : inverseWeights.address;
  out = out.address;
  return wasm.row_dual_squares(cols, stride, starts, narrow, indices, values, rows, inverseWeights, largest, out);
}

export function boxProgrammeScratch(n) {
  return wasm.box_programme_scratch(n) >>> 0;
}

export function boxProgramme(n, h, c, a, total, w, scratch) {
  h = h.address;
  c = c.address;
  a = a.address;
  w = w.address;
  scratch = scratch.address;
  return wasm.box_programme(n, h, c, a, total, w, scratch);
}

export function farFieldPhases(n, x, y, out) {
  out = out.address;
  return wasm.far_field_phases(n, x, y, out);
}

export function farFieldWeights(n, size, out) {
  out = out.address;
  return wasm.far_field_weights(n, size, out);
}

export function farFieldOrder(n, squares, share) {
  squares = squares.address;
  return wasm.far_field_order(n, squares, share) >>> 0;
}

export function flowLaplacian(depth, height, width, mobility, factor, u, out) {
  mobility = mobility.address;
  u = u.address;
  out = out.address;
  return wasm.flow_laplacian(depth, height, width, mobility, factor, u, out);
}

export function flowBand(depth, height, width, mobility, factor, bandWidth, band) {
  mobility = mobility.address;
  band = band.address;
  return wasm.flow_band(depth, height, width, mobility, factor, bandWidth, band);
}

export function flowPhase(n, v, low, high, u, mobility, y, slope) {
  v = v.address;
  u = u.address;
  mobility = mobility.address;
  y = y.address;
  slope = slope.address;
  return wasm.flow_phase(n, v, low, high, u, mobility, y, slope);
}

export function flowPhaseChange(n, from, fromMobility, to, toMobility, out) {
  from = from.address;
  fromMobility = fromMobility.address;
  to = to.address;
  toMobility = toMobility.address;
  out = out.address;
  return wasm.flow_phase_change(n, from, fromMobility, to, toMobility, out);
}

export function flowAdvance(n, step, v) {
  step = step.address;
  v = v.address;
  return wasm.flow_advance(n, step, v);
}

export function flowRetreat(n, isPhase, from, to) {
  from = from.address;
  to = to.address;
  return wasm.flow_retreat(n, isPhase, from, to);
}

export function jointSweep(k, m, count, columns, squares, thresholds, x, residuals, scratch) {
  columns = columns.address;
  squares = squares.address;
  thresholds = thresholds.address;
  x = x.address;
  residuals = residuals.address;
  scratch = scratch.address;
  return wasm.joint_sweep(k, m, count, columns, squares, thresholds, x, residuals, scratch);
}

export function lpReduceWidth(n, v, width, limit, factor, w) {
  v = v.address;
  w = w.address;
  return wasm.lp_reduce_width(n, v, width, limit, factor, w) >>> 0;
}

export function lpDueRows(n, levels, call, weights, previous, held, counters, due, growth) {
  weights = weights.address;
  previous = previous.address;
  held = held.address;
  counters = counters.address;
  due = due.address;
  growth = growth.address;
  return wasm.lp_due_rows(n, levels, call, weights, previous, held, counters, due, growth) >>> 0;
}

export function screenLength(rows, cols) {
  return wasm.screen_length(rows, cols) >>> 0;
}

export function screenPack(rows, cols, a, stride, inverseNorms, out) {
  a = a.address;
  inverseNorms = inverseNorms.address;
  out = out.address;
  return wasm.screen_pack(rows, cols, a, stride, inverseNorms, out);
}

export function screenCandidates(rows, cols, entries, y, norm, packedY, list) {
  entries = entries.address;
  y = y.address;
  packedY = packedY.address;
  list = list.address;
  return wasm.screen_candidates(rows, cols, entries, y, norm, packedY, list) >>> 0;
}

export function sphereShrink(count, size, z, threshold, out) {
  z = z.address;
  out = out.address;
  return wasm.sphere_shrink(count, size, z, threshold, out);
}

export function simplexSurvivors(n, sorted, ratio) {
  sorted = sorted.address;
  return wasm.simplex_survivors(n, sorted, ratio) >>> 0;
}

export function rowSweep(cols, stride, starts, narrow, indices, values, count, chosen, b, rates, gates, spared, damping, decay, done, kind, settings, cell, weights, inverse, rowSquares, dual, x, multipliers) {
  starts = starts === undefined ? 0 : starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values.address;
  chosen = chosen.address;
  b = b.address;
  rates = rates.address;
  gates = gates === undefined ? 0 : gates.address;
  settings = settings.address;
  weights = weights === undefined ? 0 : weights.address;
  inverse = inverse === undefined ? 0 : inverse.address;
  rowSquares = rowSquares.address;
  dual = dual.address;
  x = x.address;
  multipliers = multipliers === undefined ? 0 : multipliers.address;
  return wasm.row_sweep(cols, stride, starts, narrow, indices, values, count, chosen, b, rates, gates, spared, damping, decay, done, kind, settings, cell, weights, inverse, rowSquares, dual, x, multipliers);
}

export function splitSweep(cols, stride, starts, narrow, indices, values, axes, depth, height, width, periodic, count, chosen, b, rowSquares, gates, relaxation, maxStep, printed, threshold, x, eta, scratch) {
  starts = starts === undefined ? 0 : starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values.address;
  chosen = chosen.address;
  b = b.address;
  rowSquares = rowSquares.address;
  gates = gates === undefined ? 0 : gates.address;
  x = x.address;
  eta = eta.address;
  scratch = scratch.address;
  return wasm.split_sweep(cols, stride, starts, narrow, indices, values, axes, depth, height, width, periodic, count, chosen, b, rowSquares, gates, relaxation, maxStep, printed, threshold, x, eta, scratch);
}

export function vectorMagnitudes(n, x, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_magnitudes(n, x, out);
}

export function meanFunctionCount(k, magnitudes, weights, kind, shift, exponent, fraction) {
  magnitudes = magnitudes.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.mean_function_count(k, magnitudes, weights, kind, shift, exponent, fraction) >>> 0;
}

export function complexFill(n, real, imaginary, out) {
  out = out.address;
  return wasm.complex_fill(n, real, imaginary, out);
}

export function complexJoin(n, real, imaginary, out) {
  real = real.address;
  imaginary = imaginary === undefined ? 0 : imaginary.address;
  out = out.address;
  return wasm.complex_join(n, real, imaginary, out);
}

export function complexSplit(n, x, real, imaginary) {
  x = x.address;
  real = real.address;
  imaginary = imaginary === undefined ? 0 : imaginary.address;
  return wasm.complex_split(n, x, real, imaginary);
}

export function filterBox(depth, height, width, sourceHeight, sourceWidth, taps, weights, offsets, x, out) {
  weights = weights.address;
  offsets = offsets.address;
  x = x.address;
  out = out.address;
  return wasm.filter_box(depth, height, width, sourceHeight, sourceWidth, taps, weights, offsets, x, out);
}

export function nufftWeights(count, axes, axis, points, n, length, taps, beta, firsts, weights) {
  points = points.address;
  firsts = firsts.address;
  weights = weights.address;
  return wasm.nufft_weights(count, axes, axis, points, n, length, taps, beta, firsts, weights);
}

export function nufftCorrections(n, length, taps, beta, out) {
  out = out.address;
  return wasm.nufft_corrections(n, length, taps, beta, out);
}

export function nufftEmbed(back, depth, height, width, gridHeight, gridWidth, corner, gains, image, grid) {
  gains = gains === undefined ? 0 : gains.address;
  image = image.address;
  grid = grid.address;
  return wasm.nufft_embed(back, depth, height, width, gridHeight, gridWidth, corner, gains, image, grid);
}

export function nufftGather(axes, depth, height, width, taps, count, firsts, weights, grid, out) {
  firsts = firsts.address;
  weights = weights.address;
  grid = grid.address;
  out = out.address;
  return wasm.nufft_gather(axes, depth, height, width, taps, count, firsts, weights, grid, out);
}

export function nufftSpread(axes, depth, height, width, taps, count, firsts, weights, y, grid) {
  firsts = firsts.address;
  weights = weights.address;
  y = y.address;
  grid = grid.address;
  return wasm.nufft_spread(axes, depth, height, width, taps, count, firsts, weights, y, grid);
}

export function nufftPhases(count, axes, points, shift, out) {
  points = points.address;
  shift = shift.address;
  out = out.address;
  return wasm.nufft_phases(count, axes, points, shift, out);
}

export function remap(depth, height, width, maps, first, run, sourceHeight, sourceWidth, source, mapped) {
  maps = maps.address;
  source = source.address;
  mapped = mapped.address;
  return wasm.remap(depth, height, width, maps, first, run, sourceHeight, sourceWidth, source, mapped);
}

export function remapAdjoint(depth, height, width, maps, first, run, sourceHeight, sourceWidth, mapped, source) {
  maps = maps.address;
  mapped = mapped.address;
  source = source.address;
  return wasm.remap_adjoint(depth, height, width, maps, first, run, sourceHeight, sourceWidth, mapped, source);
}

export function radonScratch(height, width) {
  return wasm.radon_scratch(height, width);
}

export function radonProject(squared, height, width, views, rays, table, x, out, scratch) {
  table = table.address;
  x = x.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.radon_project(squared, height, width, views, rays, table, x, out, scratch);
}

export function radonBackProject(squared, height, width, views, rays, table, y, out, scratch) {
  table = table.address;
  y = y.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.radon_back_project(squared, height, width, views, rays, table, y, out, scratch);
}

export function fanRays(height, width, views, rays, directions, centre, spacing, source, detector, sharpest, table) {
  directions = directions.address;
  table = table.address;
  return wasm.fan_rays(height, width, views, rays, directions, centre, spacing, source, detector, sharpest, table);
}

export function fanProject(squared, height, width, views, rays, table, x, out, scratch) {
  table = table.address;
  x = x.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.fan_project(squared, height, width, views, rays, table, x, out, scratch);
}

export function fanBackProject(squared, height, width, views, rays, table, y, out, scratch) {
  table = table.address;
  y = y.address;
  out = out.address;
  scratch = scratch.address;
  return wasm.fan_back_project(squared, height, width, views, rays, table, y, out, scratch);
}

export function radonMatrix(fan, height, width, views, rays, table, starts, narrow, indices, values) {
  table = table.address;
  starts = starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values === undefined ? 0 : values.address;
  return wasm.radon_matrix(fan, height, width, views, rays, table, starts, narrow, indices, values);
}

export function runningSum(backwards, outer, n, inner, x, out) {
  x = x.address;
  out = out.address;
  return wasm.running_sum(backwards, outer, n, inner, x, out);
}

export function vectorReverse(n, x, out) {
  x = x.address;
  out = out.address;
  return wasm.vector_reverse(n, x, out);
}

export function sparseScratch(entries, cols, paired) {
  return wasm.sparse_scratch(entries, cols, paired);
}

export function sparsePass(rows, cols, starts, paired, narrow, indices, single, values, x, weight, y, residual, gradient, scratch) {
  starts = starts.address;
  paired = paired === undefined ? 0 : paired.address;
  indices = indices.address;
  values = values.address;
  x = x === undefined ? 0 : x.address;
  y = y === undefined ? 0 : y.address;
  residual = residual === undefined ? 0 : residual.address;
  gradient = gradient === undefined ? 0 : gradient.address;
  scratch = scratch.address;
  return wasm.sparse_pass(rows, cols, starts, paired, narrow, indices, single, values, x, weight, y, residual, gradient, scratch);
}

export function sparsePairUp(rows, starts, narrow, indices, single, values, paired) {
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  paired = paired.address;
  return wasm.sparse_pair_up(rows, starts, narrow, indices, single, values, paired);
}

export function sparseColumnSquares(entries, cols, narrow, indices, single, values, out) {
  indices = indices.address;
  values = values.address;
  out = out.address;
  return wasm.sparse_column_squares(entries, cols, narrow, indices, single, values, out);
}

export function sparseTranspose(rows, cols, starts, narrow, indices, single, values, outStarts, outIndices, outValues) {
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  outStarts = outStarts.address;
  outIndices = outIndices.address;
  outValues = outValues.address;
  return wasm.sparse_transpose(rows, cols, starts, narrow, indices, single, values, outStarts, outIndices, outValues);
}

export function sparseExpandRows(cols, starts, narrow, indices, single, values, count, chosen, out, outStride) {
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  chosen = chosen === undefined ? 0 : chosen.address;
  out = out.address;
  return wasm.sparse_expand_rows(cols, starts, narrow, indices, single, values, count, chosen, out, outStride);
}

export function sparsePlace(count, row, col, value, cursors, narrow, indices, values) {
  row = row.address;
  col = col.address;
  value = value.address;
  cursors = cursors.address;
  indices = indices.address;
  values = values.address;
  return wasm.sparse_place(count, row, col, value, cursors, narrow, indices, values);
}

export function sparseSumDuplicates(rows, cols, starts, narrow, indices, values, lastPlace) {
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  lastPlace = lastPlace.address;
  return wasm.sparse_sum_duplicates(rows, cols, starts, narrow, indices, values, lastPlace) >>> 0;
}

export function sparseRowSquares(rows, starts, single, values, out) {
  starts = starts.address;
  values = values.address;
  out = out.address;
  return wasm.sparse_row_squares(rows, starts, single, values, out);
}

export function sparseCountEntries(starts, count, chosen) {
  starts = starts.address;
  chosen = chosen.address;
  return wasm.sparse_count_entries(starts, count, chosen);
}

export function sparseSelectRows(starts, narrow, indices, single, values, count, chosen, outStarts, outIndices, outValues) {
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  chosen = chosen.address;
  outStarts = outStarts.address;
  outIndices = outIndices.address;
  outValues = outValues.address;
  return wasm.sparse_select_rows(starts, narrow, indices, single, values, count, chosen, outStarts, outIndices, outValues);
}

export function denseCompress(rows, cols, a, stride, starts, indices, values) {
  a = a.address;
  starts = starts === undefined ? 0 : starts.address;
  indices = indices === undefined ? 0 : indices.address;
  values = values === undefined ? 0 : values.address;
  return wasm.dense_compress(rows, cols, a, stride, starts, indices, values) >>> 0;
}

export function sparsityComb(n, period, tooth, isNumbered, comb) {
  comb = comb.address;
  return wasm.sparsity_comb(n, period, tooth, isNumbered, comb);
}

export function sparsityDecode(rows, cols, period, tooth, floor, values, places, columns) {
  values = values.address;
  places = places.address;
  columns = columns.address;
  return wasm.sparsity_decode(rows, cols, period, tooth, floor, values, places, columns) !== 0;
}

export function sparsityGather(rows, period, columns, entries, starts, indices, values) {
  columns = columns.address;
  entries = entries.address;
  starts = starts.address;
  indices = indices.address;
  values = values.address;
  return wasm.sparsity_gather(rows, period, columns, entries, starts, indices, values);
}

export function sparseScaleRows(rows, starts, values, factors, out) {
  starts = starts.address;
  values = values.address;
  factors = factors.address;
  out = out.address;
  return wasm.sparse_scale_rows(rows, starts, values, factors, out);
}

export function waveletScratch(n, taps, lines, inner) {
  return wasm.wavelet_scratch(n, taps, lines, inner);
}

export function waveletAxis(inverse, taps, weights, n, stride, planes, planeStep, rows, rowStep, inner, x, scratch) {
  weights = weights.address;
  x = x.address;
  scratch = scratch.address;
  return wasm.wavelet_axis(inverse, taps, weights, n, stride, planes, planeStep, rows, rowStep, inner, x, scratch);
}

export function callPrices(n, variances, strikes, prices, slopes) {
  variances = variances.address;
  strikes = strikes.address;
  prices = prices.address;
  slopes = slopes.address;
  return wasm.call_prices(n, variances, strikes, prices, slopes);
}

export function randomPoisson(n, seed, position, values) {
  values = values.address;
  return wasm.random_poisson(n, seed, position, values);
}

export function touchPages(bytes, start) {
  start = start.address;
  return wasm.touch_pages(bytes, start);
}

export function activeSetWorkspace(count, length) {
  return wasm.active_set_workspace(count, length);
}

export function activeSetRun(count, length, columns, inverseNorms, thresholds, nonnegative, tolerance, c, restart, limit, x, work) {
  columns = columns.address;
  inverseNorms = inverseNorms.address;
  thresholds = thresholds === undefined ? 0 : thresholds.address;
  c = c.address;
  x = x.address;
  work = work.address;
  return wasm.active_set_run(count, length, columns, inverseNorms, thresholds, nonnegative, tolerance, c, restart, limit, x, work);
}

export function activeSetGap(count, length, columns, inverseNorms, thresholds, nonnegative, tolerance, c, y, work) {
  columns = columns.address;
  inverseNorms = inverseNorms.address;
  thresholds = thresholds === undefined ? 0 : thresholds.address;
  c = c.address;
  y = y.address;
  work = work.address;
  return wasm.active_set_gap(count, length, columns, inverseNorms, thresholds, nonnegative, tolerance, c, y, work);
}

export function activeSetBlockScratch(count, length) {
  return wasm.active_set_block_scratch(count, length);
}

export function activeSetBlock(count, length, columns, inverseNorms, weights, nonnegative, tolerance, gram, problems, lambdas, c, limit, x, steps, figures, scratch) {
  columns = columns.address;
  inverseNorms = inverseNorms.address;
  weights = weights === undefined ? 0 : weights.address;
  gram = gram === undefined ? 0 : gram.address;
  lambdas = lambdas.address;
  c = c.address;
  x = x.address;
  steps = steps.address;
  figures = figures.address;
  scratch = scratch.address;
  return wasm.active_set_block(count, length, columns, inverseNorms, weights, nonnegative, tolerance, gram, problems, lambdas, c, limit, x, steps, figures, scratch);
}

export function boundedQuadraticWorkspace(count, length, rootLength) {
  return wasm.bounded_quadratic_workspace(count, length, rootLength);
}

export function boundedQuadratic(count, length, columns, gram, rootLength, root, rootGram, weights, lower, upper, total, problems, lambdas, c, limit, traces, x, figures, work) {
  columns = columns.address;
  gram = gram.address;
  root = root === undefined ? 0 : root.address;
  rootGram = rootGram === undefined ? 0 : rootGram.address;
  weights = weights === undefined ? 0 : weights.address;
  lower = lower.address;
  upper = upper.address;
  lambdas = lambdas.address;
  c = c.address;
  x = x.address;
  figures = figures.address;
  work = work.address;
  return wasm.bounded_quadratic(count, length, columns, gram, rootLength, root, rootGram, weights, lower, upper, total, problems, lambdas, c, limit, traces, x, figures, work);
}

export function boundedQuadraticBlockScratch(count, length, rootLength) {
  return wasm.bounded_quadratic_block_scratch(count, length, rootLength);
}

export function lossSlopes(n, u, weights, below, above, softness, floor, y) {
  u = u.address;
  weights = weights === undefined ? 0 : weights.address;
  y = y.address;
  return wasm.loss_slopes(n, u, weights, below, above, softness, floor, y);
}

export function lossReach(n, y, weights, below, above) {
  y = y.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.loss_reach(n, y, weights, below, above);
}

export function lossGap(n, u, y, factor, weights, below, above, softness) {
  u = u.address;
  y = y.address;
  weights = weights === undefined ? 0 : weights.address;
  return wasm.loss_gap(n, u, y, factor, weights, below, above, softness);
}

export function countsGap(n, u, y, factor, weights, counts) {
  u = u.address;
  y = y.address;
  weights = weights === undefined ? 0 : weights.address;
  counts = counts.address;
  return wasm.counts_gap(n, u, y, factor, weights, counts);
}

export function dualMobility(n, u, y, weights, below, above, softness, budget, give, out) {
  u = u.address;
  y = y.address;
  weights = weights === undefined ? 0 : weights.address;
  out = out.address;
  return wasm.dual_mobility(n, u, y, weights, below, above, softness, budget, give, out);
}

export function entriesGap(n, x, v, factor, slack, weights, l1, l2, lower, low, upper, high, entropy, prior, level, set, size) {
  x = x.address;
  v = v.address;
  slack = slack === undefined ? 0 : slack.address;
  weights = weights === undefined ? 0 : weights.address;
  lower = lower === undefined ? 0 : lower.address;
  upper = upper === undefined ? 0 : upper.address;
  prior = prior === undefined ? 0 : prior.address;
  return wasm.entries_gap(n, x, v, factor, slack, weights, l1, l2, lower, low, upper, high, entropy, prior, level, set, size);
}

export function entriesReach(n, x, v, weights, l1, lower, low, upper, high, isStrict) {
  x = x.address;
  v = v.address;
  weights = weights === undefined ? 0 : weights.address;
  lower = lower === undefined ? 0 : lower.address;
  upper = upper === undefined ? 0 : upper.address;
  return wasm.entries_reach(n, x, v, weights, l1, lower, low, upper, high, isStrict);
}

export function entriesPin(n, x, v, weights, l1, l2, lower, low, upper, high, budget, pinned, change) {
  x = x.address;
  v = v.address;
  weights = weights === undefined ? 0 : weights.address;
  lower = lower === undefined ? 0 : lower.address;
  upper = upper === undefined ? 0 : upper.address;
  pinned = pinned.address;
  change = change.address;
  return wasm.entries_pin(n, x, v, weights, l1, l2, lower, low, upper, high, budget, pinned, change);
}

export function gramFistaScratch(n) {
  return wasm.gram_fista_scratch(n);
}

export function gramFista(n, gram, step, tolerance, rounding, limit, kind, weights, l1, l2, levels, groupCount, labels, lower, upper, clampsFirst, problems, lambdas, c, x, steps, scratch) {
  gram = gram.address;
  weights = weights === undefined ? 0 : weights.address;
  levels = levels.address;
  labels = labels === undefined ? 0 : labels.address;
  lower = lower === undefined ? 0 : lower.address;
  upper = upper === undefined ? 0 : upper.address;
  lambdas = lambdas.address;
  c = c.address;
  x = x.address;
  steps = steps.address;
  scratch = scratch.address;
  return wasm.gram_fista(n, gram, step, tolerance, rounding, limit, kind, weights, l1, l2, levels, groupCount, labels, lower, upper, clampsFirst, problems, lambdas, c, x, steps, scratch);
}

export function conesSize(count) {
  return wasm.cones_size(count) >>> 0;
}

export function conesStart(count, norms, weights, factor, mu, state) {
  norms = norms.address;
  weights = weights === undefined ? 0 : weights.address;
  state = state.address;
  return wasm.cones_start(count, norms, weights, factor, mu, state);
}

export function conesScale(count, starts, members, u, y, state, axis, coupling) {
  starts = starts.address;
  members = members.address;
  u = u.address;
  y = y.address;
  state = state.address;
  axis = axis.address;
  coupling = coupling.address;
  return wasm.cones_scale(count, starts, members, u, y, state, axis, coupling);
}

export function conesWeigh(count, starts, members, state, axis, isRoot, rows, vectors, stride) {
  starts = starts.address;
  members = members.address;
  state = state.address;
  axis = axis.address;
  vectors = vectors.address;
  return wasm.cones_weigh(count, starts, members, state, axis, isRoot, rows, vectors, stride);
}

export function conesAim(count, starts, members, u, y, axis, mu, secondOrder, state, du, dy, point) {
  starts = starts.address;
  members = members.address;
  u = u.address;
  y = y.address;
  axis = axis.address;
  state = state.address;
  du = du.address;
  dy = dy.address;
  point = point.address;
  return wasm.cones_aim(count, starts, members, u, y, axis, mu, secondOrder, state, du, dy, point);
}

export function conesFinish(count, starts, members, u, y, coupling, extra, dy, dw, state, du) {
  starts = starts.address;
  members = members.address;
  u = u.address;
  y = y.address;
  coupling = coupling.address;
  extra = extra.address;
  dy = dy.address;
  state = state.address;
  du = du.address;
  return wasm.cones_finish(count, starts, members, u, y, coupling, extra, dy, dw, state, du);
}

export function conesProducts(count, state, length) {
  state = state.address;
  return wasm.cones_products(count, state, length);
}

export function conesMove(count, length, state) {
  state = state.address;
  return wasm.cones_move(count, length, state);
}

export function intervalsSize(n) {
  return wasm.intervals_size(n) >>> 0;
}

export function intervalsStart(n, u, weights, factor, below, above, softness, counts, labels, floor, mu, state, y) {
  u = u.address;
  weights = weights === undefined ? 0 : weights.address;
  counts = counts === undefined ? 0 : counts.address;
  labels = labels === undefined ? 0 : labels.address;
  floor = floor.address;
  state = state.address;
  y = y.address;
  return wasm.intervals_start(n, u, weights, factor, below, above, softness, counts, labels, floor, mu, state, y) >>> 0;
}

export function intervalsCurvature(n, state, softening, curvature) {
  state = state.address;
  curvature = curvature.address;
  return wasm.intervals_curvature(n, state, softening, curvature);
}

export function intervalsStiffen(n, state, stiffness, curvature) {
  state = state.address;
  stiffness = stiffness.address;
  curvature = curvature.address;
  return wasm.intervals_stiffen(n, state, stiffness, curvature);
}

export function intervalsAim(n, u, y, curvature, mu, secondOrder, state, dy) {
  u = u.address;
  y = y.address;
  curvature = curvature.address;
  state = state.address;
  dy = dy.address;
  return wasm.intervals_aim(n, u, y, curvature, mu, secondOrder, state, dy);
}

export function intervalsInsist(n, state, u, du, curvature, dy) {
  state = state.address;
  u = u.address;
  du = du.address;
  curvature = curvature.address;
  dy = dy.address;
  return wasm.intervals_insist(n, state, u, du, curvature, dy);
}

export function intervalsFinish(n, dy, state) {
  dy = dy.address;
  state = state.address;
  return wasm.intervals_finish(n, dy, state);
}

export function intervalsProducts(n, state, dy, length) {
  state = state.address;
  dy = dy.address;
  return wasm.intervals_products(n, state, dy, length);
}

export function intervalsMove(n, dy, length, state) {
  dy = dy.address;
  state = state.address;
  return wasm.intervals_move(n, dy, length, state);
}

export function interiorSnap(n, x, dx, lower, upper, weights, share, out) {
  x = x.address;
  dx = dx.address;
  lower = lower.address;
  upper = upper.address;
  weights = weights.address;
  out = out.address;
  return wasm.interior_snap(n, x, dx, lower, upper, weights, share, out);
}

export function lassoGramSweep(k, gram, stride, thresholds, nonnegative, x, correlations) {
  gram = gram.address;
  thresholds = thresholds.address;
  x = x.address;
  correlations = correlations.address;
  return wasm.lasso_gram_sweep(k, gram, stride, thresholds, nonnegative, x, correlations);
}

export function lassoSparseSweep(k, starts, rows, values, inverseNorms, thresholds, nonnegative, x, residual) {
  starts = starts.address;
  rows = rows.address;
  values = values.address;
  inverseNorms = inverseNorms.address;
  thresholds = thresholds.address;
  x = x.address;
  residual = residual.address;
  return wasm.lasso_sparse_sweep(k, starts, rows, values, inverseNorms, thresholds, nonnegative, x, residual);
}

export function lassoPenalty(n, thresholds, x) {
  thresholds = thresholds.address;
  x = x.address;
  return wasm.lasso_penalty(n, thresholds, x);
}

export function lassoExcess(n, thresholds, nonnegative, correlations) {
  thresholds = thresholds.address;
  correlations = correlations.address;
  return wasm.lasso_excess(n, thresholds, nonnegative, correlations);
}

export function lassoBreach(n, thresholds, nonnegative, unpenalisedOnly, inverseNorms, x, correlations) {
  thresholds = thresholds.address;
  inverseNorms = inverseNorms.address;
  x = x.address;
  correlations = correlations.address;
  return wasm.lasso_breach(n, thresholds, nonnegative, unpenalisedOnly, inverseNorms, x, correlations);
}

export function lassoSnap(n, thresholds, nonnegative, rounding, inverseNorms, x, correlations) {
  thresholds = thresholds.address;
  inverseNorms = inverseNorms.address;
  x = x.address;
  correlations = correlations.address;
  return wasm.lasso_snap(n, thresholds, nonnegative, rounding, inverseNorms, x, correlations);
}

export function lassoHold(n, thresholds, nonnegative, correlations, signs) {
  thresholds = thresholds.address;
  correlations = correlations.address;
  signs = signs.address;
  return wasm.lasso_hold(n, thresholds, nonnegative, correlations, signs);
}

export function lassoScores(n, thresholds, nonnegative, factor, inverseNorms, correlations, out) {
  thresholds = thresholds.address;
  inverseNorms = inverseNorms.address;
  correlations = correlations.address;
  out = out.address;
  return wasm.lasso_scores(n, thresholds, nonnegative, factor, inverseNorms, correlations, out);
}

export function lassoSlopes(n, thresholds, x, correlations, out) {
  thresholds = thresholds.address;
  x = x.address;
  correlations = correlations.address;
  out = out.address;
  return wasm.lasso_slopes(n, thresholds, x, correlations, out);
}

export function lassoKeepSigns(n, x, target) {
  x = x.address;
  target = target.address;
  return wasm.lasso_keep_signs(n, x, target);
}

export function doubledResidual(rows, cols, a, stride, x, b, out) {
  a = a.address;
  x = x.address;
  b = b === undefined ? 0 : b.address;
  out = out.address;
  return wasm.doubled_residual(rows, cols, a, stride, x, b, out);
}

export function doubledAdjoint(rows, cols, a, stride, weight, y, high, low) {
  a = a.address;
  y = y.address;
  high = high.address;
  low = low.address;
  return wasm.doubled_adjoint(rows, cols, a, stride, weight, y, high, low);
}

export function eveningFactors(n, lengths, out) {
  lengths = lengths.address;
  out = out.address;
  return wasm.evening_factors(n, lengths, out);
}

export function matrixRowNorms(rows, cols, a, stride, out) {
  a = a.address;
  out = out.address;
  return wasm.matrix_row_norms(rows, cols, a, stride, out);
}

export function matrixRowSizes(rows, cols, a, stride, weights, out) {
  a = a.address;
  weights = weights.address;
  out = out.address;
  return wasm.matrix_row_sizes(rows, cols, a, stride, weights, out);
}

export function qrFactorGraded(n, count, a, stride, tau, order, errors) {
  a = a.address;
  tau = tau.address;
  order = order.address;
  errors = errors.address;
  return wasm.qr_factor_graded(n, count, a, stride, tau, order, errors);
}

export function roundedRecordLength(m) {
  return wasm.rounded_record_length(m) >>> 0;
}

export function roundedGram(m, first, count, records, gram, stride) {
  records = records.address;
  gram = gram.address;
  return wasm.rounded_gram(m, first, count, records, gram, stride);
}

export function columnsSelect(starts, rows, values, count, chosen, outStarts, outRows, outValues) {
  starts = starts.address;
  rows = rows.address;
  values = values.address;
  chosen = chosen.address;
  outStarts = outStarts.address;
  outRows = outRows.address;
  outValues = outValues.address;
  return wasm.columns_select(starts, rows, values, count, chosen, outStarts, outRows, outValues);
}

export function columnsExtend(count, length, starts, rows, values, outStarts, outRows, outValues) {
  starts = starts.address;
  rows = rows.address;
  values = values.address;
  outStarts = outStarts.address;
  outRows = outRows.address;
  outValues = outValues.address;
  return wasm.columns_extend(count, length, starts, rows, values, outStarts, outRows, outValues);
}

export function supportGuessWidth(count) {
  return wasm.support_guess_width(count) >>> 0;
}

export function variationValue(axes, depth, height, width, periodic, isotropic, x) {
  x = x.address;
  return wasm.variation_value(axes, depth, height, width, periodic, isotropic, x);
}

export function variationSplitStep(axes, depth, height, width, periodic, freeEdges, isotropic, threshold, relaxation, x, sum, difference) {
  x = x.address;
  sum = sum.address;
  difference = difference.address;
  return wasm.variation_split_step(axes, depth, height, width, periodic, freeEdges, isotropic, threshold, relaxation, x, sum, difference);
}

export function variationAscentStep(axes, depth, height, width, periodic, isotropic, radius, step, x, field, out) {
  x = x.address;
  field = field.address;
  out = out.address;
  return wasm.variation_ascent_step(axes, depth, height, width, periodic, isotropic, radius, step, x, field, out);
}

export function variationLongest(axes, size, field) {
  field = field.address;
  return wasm.variation_longest(axes, size, field);
}

export function gradientWithinOrthant(n, x, gradient) {
  x = x.address;
  gradient = gradient.address;
  return wasm.gradient_within_orthant(n, x, gradient);
}
