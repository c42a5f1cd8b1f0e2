// The triangle R with R'R = S'S + diag(d), for a sparse S: Davis, "Direct Methods for Sparse Linear Systems".
// It is found by Cholesky's method, or by Givens rotations, which do not square the condition number: George
// and Heath, "Solution of sparse linear least squares problems using Givens rotations".
//
// Row j of R has its entries from starts[j] to starts[j + 1], in order, the diagonal first. `place` gives
// each column of S its row of R. S is given by rows, and where it says so also by columns.
#include "linalg/vector.h"
#include <amd.h>

// The pattern of S'S without its diagonal. Returns the number of entries, and lists them if there is room.
KERNEL double gram_pattern(size_t n, const int32_t *row_starts, const int32_t *columns,
                           const int32_t *column_starts, const int32_t *rows, int32_t *marks, int32_t *starts,
                           int32_t *_Nullable indices) {
  size_t count = starts[0] = 0;
  for (size_t j = 0; j < n; j++) marks[j] = -1;
  for (int32_t j = 0; j < (int32_t)n; starts[++j] = count) {
    marks[j] = j;
    for (int32_t p = column_starts[j]; p < column_starts[j + 1]; p++)
      for (int32_t q = row_starts[rows[p]]; q < row_starts[rows[p] + 1]; q++) {
        if (marks[columns[q]] == j) continue;
        marks[columns[q]] = j;
        if (indices) indices[count] = columns[q];
        count++;
      }
  }
  return count;
}

// How many integers of work space `minimum_degree` takes.
KERNEL double minimum_degree_workspace(size_t n, size_t entries) { return 1.2 * entries + 9.0 * n + 8; }

// A fill-reducing order and its inverse: Amestoy, Davis and Duff, "An approximate minimum degree ordering
// algorithm".
KERNEL void minimum_degree(size_t n, const int32_t *starts, const int32_t *indices, int32_t *order,
                           int32_t *place, int32_t *work) {
  int32_t *heads = work, *lengths = work + n, *lists = work + 7 * n;
  size_t entries = starts[n];
  for (size_t j = 0; j < n; j++) heads[j] = starts[j], lengths[j] = starts[j + 1] - starts[j];
  for (size_t k = 0; k < entries; k++) lists[k] = indices[k];
  amd_2(n, heads, lists, lengths, (size_t)minimum_degree_workspace(n, entries) - 7 * n, entries, work + 2 * n,
        place, order, work + 3 * n, work + 4 * n, work + 5 * n, work + 6 * n, NULL, NULL);
}

// Walks the elimination tree. Without `indices` it fills `starts` and returns the multiply-adds of Cholesky's
// method, giving up with infinity beyond `most` entries. With them it lists the pattern. `work` has 3 n
// integers.
KERNEL double factor_pattern(size_t n, const int32_t *gram_starts, const int32_t *gram_indices,
                             const int32_t *order, const int32_t *place, double most, int32_t *starts,
                             int32_t *_Nullable indices, int32_t *work) {
  int32_t *parents = work, *marks = work + n, *counts = work + 2 * n;
  double entries = n, cost = 0;
  for (int32_t k = 0; k < (int32_t)n; k++) {
    parents[k] = -1, marks[k] = k, counts[k] = 1;
    if (indices) indices[starts[k]] = k;
    for (int32_t p = gram_starts[order[k]]; p < gram_starts[order[k] + 1]; p++)
      for (int32_t j = place[gram_indices[p]]; j < k && marks[j] != k; j = parents[j]) {
        if (parents[j] < 0) parents[j] = k;
        if (indices) indices[starts[j] + counts[j]] = k;
        cost += counts[j]++, marks[j] = k, entries++;
      }
    if (entries > most) return INFINITY;
  }
  starts[0] = 0;
  for (size_t j = 0; j < n; j++) starts[j + 1] = starts[j] + counts[j];
  return cost + entries;
}

// Adds s s' to the upper triangle in `values`, for every row s of S.
static void add_gram(size_t rows, const int32_t *row_starts, const int32_t *columns, const double *entries,
                     const int32_t *place, const double *evening, const int32_t *starts,
                     const int32_t *indices, double *values) {
  for (size_t i = 0; i < rows; i++)
    for (int32_t p = row_starts[i]; p < row_starts[i + 1]; p++)
      for (int32_t q = row_starts[i]; q < row_starts[i + 1]; q++) {
        int32_t j = place[columns[p]], k = place[columns[q]], low = starts[j], high = starts[j + 1] - 1;
        if (k < j) continue;
        while (low < high) {
          int32_t middle = (low + high) / 2;
          if (indices[middle] < k)
            low = middle + 1;
          else
            high = middle;
        }
        values[low] += entries[p] * evening[columns[p]] * entries[q] * evening[columns[q]];
      }
}

// Cholesky's method, for S times `evening` and a d that is evened already. Returns the least diagonal entry
// of R, or zero if it fails. `row` has n zeros, and `work` 3 n integers.
KERNEL double sparse_cholesky(size_t n, size_t rows, const int32_t *row_starts, const int32_t *columns,
                              const double *entries, const double *d, const double *evening,
                              const int32_t *place, const int32_t *starts, const int32_t *indices,
                              double *values, double *row, int32_t *work) {
  // Each finished row waits in the list of the next row that it changes.
  int32_t *heads = work, *links = work + n, *cursors = work + 2 * n;
  fill(starts[n], 0, values);
  for (size_t j = 0; j < n; j++) values[starts[place[j]]] = d[j], heads[j] = -1;
  add_gram(rows, row_starts, columns, entries, place, evening, starts, indices, values);
  double least = INFINITY;
  for (size_t j = 0; j < n; j++) {
    for (int32_t p = starts[j]; p < starts[j + 1]; p++) row[indices[p]] = values[p];
    for (int32_t k = heads[j], next; k >= 0; k = next) {
      int32_t from = cursors[k]++, end = starts[k + 1];
      double factor = values[from];
      for (int32_t p = from; p < end; p++) row[indices[p]] -= factor * values[p];
      next = links[k];
      if (from + 1 < end) links[k] = heads[indices[from + 1]], heads[indices[from + 1]] = k;
    }
    double pivot = sqrt(row[j]), inverse = 1 / pivot;
    for (int32_t p = starts[j]; p < starts[j + 1]; p++)
      values[p] = inverse * row[indices[p]], row[indices[p]] = 0;
    if (!(pivot > 0)) return 0;
    least = min_of(least, pivot);
    cursors[j] = starts[j] + 1;
    if (cursors[j] < starts[j + 1]) links[j] = heads[indices[cursors[j]]], heads[indices[cursors[j]]] = j;
  }
  return least;
}

// Rotates `row`, whose first entry is at j, into R. Returns the entries touched.
static double rotate_in(int32_t j, const int32_t *starts, const int32_t *indices, double *values,
                        double *row) {
  double work = 0;
  while (j >= 0) {
    int32_t from = starts[j], end = starts[j + 1], next = -1;
    double a = values[from], b = row[j], length = sqrt(a * a + b * b);
    double cosine = length > 0 ? a / length : 1, sine = length > 0 ? b / length : 0;
    values[from] = length, row[j] = 0;
    for (int32_t p = end; --p > from;) {
      double old = values[p], own = row[indices[p]];
      values[p] = cosine * old + sine * own;
      if ((row[indices[p]] = cosine * own - sine * old) != 0) next = indices[p];
    }
    work += end - from, j = next;
  }
  return work;
}

// The same by rotations, taking the rows in the order of their first columns, so that each soon meets an
// empty row of R. Returns a negative number if that takes more than `most` operations. `work` has n + rows
// integers.
KERNEL double sparse_rotations(size_t n, size_t rows, const int32_t *row_starts, const int32_t *columns,
                               const double *entries, const double *d, const double *evening,
                               const int32_t *order, const int32_t *place, const int32_t *starts,
                               const int32_t *indices, double most, double *values, double *row,
                               int32_t *work) {
  int32_t *heads = work, *links = work + n;
  fill(starts[n], 0, values);
  for (size_t j = 0; j < n; j++) heads[j] = -1;
  for (size_t i = 0; i < rows; i++) {
    size_t first = n;
    for (int32_t p = row_starts[i]; p < row_starts[i + 1]; p++) first = smaller(first, place[columns[p]]);
    if (first < n) links[i] = heads[first], heads[first] = i;
  }
  double least = INFINITY;
  for (size_t j = 0; j < n; j++) {
    if ((row[j] = sqrt(d[order[j]])) > 0) most -= rotate_in(j, starts, indices, values, row);
    for (int32_t i = heads[j]; i >= 0; i = links[i]) {
      for (int32_t p = row_starts[i]; p < row_starts[i + 1]; p++)
        row[place[columns[p]]] += entries[p] * evening[columns[p]];
      most -= rotate_in(j, starts, indices, values, row);
    }
    if (most < 0) return -1;
    least = min_of(least, values[starts[j]]);
  }
  return least;
}

// out = the inverse of R' times v, which is evened and reordered first. `out` is not v.
KERNEL void sparse_forward(size_t n, const int32_t *order, const double *evening, const int32_t *starts,
                           const int32_t *indices, const double *values, const double *v, double *out) {
  for (size_t j = 0; j < n; j++) out[j] = v[order[j]] * evening[order[j]];
  for (size_t j = 0; j < n; j++) {
    double value = out[j] /= values[starts[j]];
    for (int32_t p = starts[j] + 1; p < starts[j + 1]; p++) out[indices[p]] -= value * values[p];
  }
}

// The transpose of that. It overwrites z.
KERNEL void sparse_backward(size_t n, const int32_t *order, const double *evening, const int32_t *starts,
                            const int32_t *indices, const double *values, double *z, double *out) {
  for (size_t j = n; j-- > 0;) {
    double sum = z[j];
    for (int32_t p = starts[j] + 1; p < starts[j + 1]; p++) sum -= values[p] * z[indices[p]];
    z[j] = sum / values[starts[j]];
    out[order[j]] = z[j] * evening[order[j]];
  }
}
