// All that wellposed needs from an FFT library: one complex transform of any length.
// fftw-backend.c is the only file that knows FFTW, and mixed-radix-backend.c replaces it in wellposed-mit.
#pragma once
#include "runtime/kernel.h"

typedef struct ComplexPlan ComplexPlan;

// Memory for plans. Only the calling thread may use these; allocation throws rather than return null.
HOST(allocate) void *host_allocate(size_t bytes);
HOST(release) void host_release(void *address);

// Plans out[k] = sum of in[j] exp(sign 2 pi i j k / n), for sign -1 or 1.
ComplexPlan *complex_plan_create(size_t n, int sign);
void complex_plan_destroy(ComplexPlan *plan);
// How many doubles of scratch a transform takes.
size_t complex_plan_scratch(const ComplexPlan *plan);
// Any thread may call this. `in` is kept, and must not overlap `out`.
void complex_plan_run(const ComplexPlan *plan, const double *in, double *out, double *scratch);
