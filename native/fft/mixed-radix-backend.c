// The transform of the permissive build: decimation in time, with Bluestein's convolution for a large prime
// factor. A first pass gathers the input into short transforms, the leaves. The other passes join those in
// place.
#include "fft/backend.h"
#include "fft/butterflies.h"
#include "linalg/vector.h"

enum { MOST_PASSES = 24, CACHED_POINTS = 1024 };

typedef struct {
  // It joins `radix` transforms of `length` points.
  size_t radix, length;
  double *roots, *twiddles;
} Pass;

struct ComplexPlan {
  size_t n, count;
  double turn[2];
  Pass passes[MOST_PASSES];
  // Where in the input each leaf begins, in doubles.
  size_t *starts;
  // For Bluestein's method: a longer forward transform, the chirp, and the spectrum of its conjugate.
  ComplexPlan *padded;
  double *chirp, *filter;
};

static Pair root_of_unity(uint64_t k, uint64_t n) {
  // Whole quarters are taken out exactly, so that the angle is small and its rounding too.
  uint64_t quarters = (8 * k + n) / (2 * n);
  double angle = M_PI_2 * (double)(int64_t)(4 * k - quarters * n) / n;
  Pair root = {cos(angle), sin(angle)};
  for (quarters %= 4; quarters > 0; quarters--) root = times_i(root);
  return root;
}

static double *new_complex(size_t count) { return host_allocate(2 * larger(count, 1) * sizeof(double)); }

// The leaves' radix comes first. Returns how many there are, or zero if a prime is too large.
static size_t choose_radices(size_t n, size_t *radices) {
  size_t count = 0, twos = __builtin_ctzl(n), leaf = twos <= 4 ? twos : 4 - twos % 2;
  if (twos > 0) radices[count++] = 1 << leaf;
  for (size_t k = leaf; k < twos; k += 2) radices[count++] = 4;
  n >>= twos;
  for (size_t radix = 3; radix <= MOST_RADIX; radix += 2)
    for (; n % radix == 0; n /= radix) radices[count++] = radix;
  return n == 1 ? count : 0;
}

static void plan_passes(ComplexPlan *plan, const size_t *radices) {
  size_t n = plan->n, leaves = n / radices[0];
  plan->starts = host_allocate(leaves * sizeof(size_t));
  plan->starts[0] = 0;
  for (size_t i = 0, length = 1; i < plan->count; length *= radices[i++]) {
    size_t radix = radices[i];
    Pass *pass = plan->passes + i;
    *pass = (Pass){radix, length, new_complex(radix + (radix - 1) * length), NULL};
    pass->twiddles = pass->roots + 2 * radix;
    for (size_t q = 0; q < radix; q++) store(pass->roots + 2 * q, root_of_unity(q, radix));
    if (i == 0) continue;
    size_t known = length / radices[0], stride = 2 * (n / (length * radix));
    for (size_t q = 1; q < radix; q++) {
      for (size_t k = 0; k < length; k++)
        store(pass->twiddles + 2 * (k * (radix - 1) + q - 1), root_of_unity(k * q, length * radix));
      for (size_t j = 0; j < known; j++) plan->starts[q * known + j] = plan->starts[j] + q * stride;
    }
  }
}

// The least length from `least` on that is a power of two times a small odd number.
static size_t quick_length(size_t least) {
  static const size_t odd_parts[] = {1, 3, 5, 7, 9, 25};
  size_t best = SIZE_MAX;
  for (size_t i = 0; i < sizeof odd_parts / sizeof *odd_parts; i++) {
    size_t length = odd_parts[i];
    while (length < least) length *= 2;
    best = smaller(best, length);
  }
  return best;
}

static void plan_convolution(ComplexPlan *plan, int sign) {
  // The filter is even, so its two ends may share a place.
  size_t n = plan->n, length = quick_length(2 * n - 2);
  plan->padded = complex_plan_create(length, -1);
  plan->chirp = new_complex(n);
  plan->filter = new_complex(length);
  double *kernel = new_complex(length);
  fill(2 * length, 0, kernel);
  for (size_t j = 0; j < n; j++) {
    Pair chirp = root_of_unity((uint64_t)j * j % (2 * n), 2 * n) * (Pair){1, sign};
    store(plan->chirp + 2 * j, chirp);
    store(kernel + 2 * j, conjugate(chirp) / (double)length);
    store(kernel + 2 * ((length - j) % length), load(kernel + 2 * j));
  }
  complex_plan_run(plan->padded, kernel, plan->filter, NULL);
  host_release(kernel);
}

ComplexPlan *complex_plan_create(size_t n, int sign) {
  ComplexPlan *plan = host_allocate(sizeof *plan);
  size_t radices[MOST_PASSES];
  *plan = (ComplexPlan){.n = n, .count = choose_radices(n, radices)};
  store(plan->turn, sign > 0 ? (Pair){-0.0, 0.0} : (Pair){0.0, -0.0});
  if (plan->count > 0)
    plan_passes(plan, radices);
  else if (n > 1)
    plan_convolution(plan, sign);
  return plan;
}

void complex_plan_destroy(ComplexPlan *plan) {
  for (size_t i = 0; i < plan->count; i++) host_release(plan->passes[i].roots);
  if (plan->starts) host_release(plan->starts);
  if (plan->padded) {
    complex_plan_destroy(plan->padded);
    host_release(plan->chirp);
    host_release(plan->filter);
  }
  host_release(plan);
}

size_t complex_plan_scratch(const ComplexPlan *plan) { return plan->padded ? 4 * plan->padded->n : 0; }

// `MOST` bounds the radix, so that a small one keeps its values in registers.
#define LEAVES(name, RADIX, MOST)                                                                            \
  HOT void name(const ComplexPlan *plan, const size_t *starts, size_t count, const double *in,               \
                double *out) {                                                                               \
    const size_t radix = RADIX, step = 2 * (plan->n / radix);                                                \
    const double *roots = plan->passes->roots;                                                               \
    const Pair turn = load(plan->turn);                                                                      \
    Pair sums[MOST / 2], differences[MOST / 2];                                                              \
    for (const size_t *end = starts + count; starts < end; starts++, out += 2 * radix)                       \
      if (MOST % 2 == 0)                                                                                     \
        even_points(radix, roots, turn, in + *starts, step, out);                                            \
      else                                                                                                   \
        odd_points(radix, roots, turn, NULL, in + *starts, step, out, 2, sums, differences);                 \
  }

#define ODD_JOIN(name, RADIX, MOST)                                                                          \
  HOT void name(const Pass *pass, Pair turn, size_t points, double *z) {                                     \
    const size_t radix = RADIX, step = 2 * pass->length;                                                     \
    const double *roots = pass->roots, *first = pass->twiddles;                                              \
    __builtin_assume(first != NULL);                                                                         \
    Pair sums[MOST / 2], differences[MOST / 2];                                                              \
    for (double *end = z + 2 * points; z < end; z += (radix - 1) * step)                                     \
      for (const double *w = first, *last = z + step; z < last; z += 2, w += 2 * (radix - 1))                \
        odd_points(radix, roots, turn, w, z, step, z, step, sums, differences);                              \
  }

LEAVES(leaves_2, 2, 2)
LEAVES(leaves_3, 3, 3)
LEAVES(leaves_4, 4, 4)
LEAVES(leaves_5, 5, 5)
LEAVES(leaves_7, 7, 7)
LEAVES(leaves_8, 8, 8)
LEAVES(leaves_11, 11, 11)
LEAVES(leaves_13, 13, 13)
LEAVES(leaves_16, 16, 16)
LEAVES(odd_leaves, plan->passes->radix, MOST_RADIX)
ODD_JOIN(join_3, 3, 3)
ODD_JOIN(join_5, 5, 5)
ODD_JOIN(join_7, 7, 7)
ODD_JOIN(join_11, 11, 11)
ODD_JOIN(join_13, 13, 13)
ODD_JOIN(odd_join, pass->radix, MOST_RADIX)

HOT void join_4(const Pass *pass, Pair turn, size_t points, double *z) {
  const size_t step = 2 * pass->length;
  const double *first = pass->twiddles;
  for (double *end = z + 2 * points; z < end; z += 3 * step) {
    for (const double *w = first, *last = z + step; z < last; z += 2, w += 6) {
      Pair a[4] = {load(z)};
      UNROLLED for (size_t q = 1; q < 4; q++) a[q] = rotated(load(z + q * step), w + 2 * (q - 1), turn);
      four_points(a, 1, turn);
      UNROLLED for (size_t q = 0; q < 4; q++) store(z + q * step, a[q]);
    }
  }
}

static void gather_leaves(const ComplexPlan *plan, const size_t *starts, size_t count, const double *in,
                          double *out) {
  switch (plan->passes->radix) {
  case 2:
    return leaves_2(plan, starts, count, in, out);
  case 3:
    return leaves_3(plan, starts, count, in, out);
  case 4:
    return leaves_4(plan, starts, count, in, out);
  case 5:
    return leaves_5(plan, starts, count, in, out);
  case 7:
    return leaves_7(plan, starts, count, in, out);
  case 8:
    return leaves_8(plan, starts, count, in, out);
  case 11:
    return leaves_11(plan, starts, count, in, out);
  case 13:
    return leaves_13(plan, starts, count, in, out);
  case 16:
    return leaves_16(plan, starts, count, in, out);
  default:
    return odd_leaves(plan, starts, count, in, out);
  }
}

static void join(const Pass *pass, Pair turn, size_t points, double *z) {
  switch (pass->radix) {
  case 3:
    return join_3(pass, turn, points, z);
  case 4:
    return join_4(pass, turn, points, z);
  case 5:
    return join_5(pass, turn, points, z);
  case 7:
    return join_7(pass, turn, points, z);
  case 11:
    return join_11(pass, turn, points, z);
  case 13:
    return join_13(pass, turn, points, z);
  default:
    return odd_join(pass, turn, points, z);
  }
}

// One of the transforms that pass `last` gives. Depth first, so that each part is finished while it is in the
// cache.
static void transform(const ComplexPlan *plan, size_t last, const size_t *starts, const double *in,
                      double *out) {
  const Pass *pass = plan->passes + last;
  size_t points = pass->radix * pass->length, leaf = plan->passes->radix;
  if (points <= CACHED_POINTS || last <= 1) {
    gather_leaves(plan, starts, points / leaf, in, out);
    for (size_t i = 1; i <= last; i++) join(plan->passes + i, load(plan->turn), points, out);
    return;
  }
  for (size_t at = 0; at < points; at += pass->length)
    transform(plan, last - 1, starts + at / leaf, in, out + 2 * at);
  join(pass, load(plan->turn), points, out);
}

// out[j] = factors[j] in[j], with `step` doubles between the inputs.
HOT void multiply(size_t n, const double *factors, const double *in, ptrdiff_t step, double *out) {
  const Pair turn = {-0.0, 0.0};
  for (size_t j = 0; j < n; j++, in += step) store(out + 2 * j, rotated(load(in), factors + 2 * j, turn));
}

void complex_plan_run(const ComplexPlan *plan, const double *in, double *out, double *scratch) {
  if (plan->count > 0) return transform(plan, plan->count - 1, plan->starts, in, out);
  if (!plan->padded) return store(out, load(in));
  size_t n = plan->n, length = plan->padded->n;
  double *signal = scratch, *spectrum = scratch + 2 * length;
  multiply(n, plan->chirp, in, 2, signal);
  for (size_t j = n; j < length; j++) store(signal + 2 * j, both(0));
  complex_plan_run(plan->padded, signal, spectrum, NULL);
  multiply(length, plan->filter, spectrum, 2, spectrum);
  // A second forward transform is the inverse one read backwards.
  complex_plan_run(plan->padded, spectrum, signal, NULL);
  store(out, load(signal));
  multiply(n - 1, plan->chirp + 2, signal + 2 * (length - 1), -2, out + 2);
}
