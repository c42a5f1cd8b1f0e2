// The prox kernels that other kernels call. Their definitions say what they do.
#pragma once
#include "runtime/kernel.h"

void elastic_prox(size_t n, const double *x, const double *weights, double l1, double l2, bool nonnegative,
                  double *out);
void entropy_prox(size_t n, const double *x, const double *prior, double level, double step, double *out);
void variation_line_prox(size_t n, const double *y, double step, bool periodic, double *work, double *out);
void box_project(size_t n, const double *x, const double *lower, const double *upper, double *out);
void simplex_project(size_t n, const double *x, bool magnitudes, double top, double total, double *out);
