#pragma once
#include "runtime/kernel.h"

// In doubles.
size_t support_guess_workspace(size_t n);
// Guesses the minimiser of x'G x / 2 - c'x over x >= 0 in at most `limit` steps, and returns how many it
// took. `x` holds c beforehand. The guess is feasible, but rounding may leave it short of the minimum.
// The rows of G are padded with zeros to support_guess_width.
int32_t guess_support(size_t n, const double *gram, int32_t limit, double *x, double *work);
