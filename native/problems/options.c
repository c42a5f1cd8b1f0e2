// The Black-Scholes formula.
#include "functions/elementary.h"

// The prices of calls on a spot of one, from their total variances and discounted strikes, and the slopes of
// the prices in the variances. A variance that is not positive gives NaN.
KERNEL void call_prices(size_t n, const double *variances, const double *strikes, double *prices,
                        double *slopes) {
  for (size_t i = 0; i < n; i++) {
    double deviation = variances[i] > 0 ? sqrt(variances[i]) : NAN;
    double d = deviation / 2 - pair_log(both(strikes[i]))[0] / deviation;
    prices[i] = (erfc(-d * M_SQRT1_2) - strikes[i] * erfc((deviation - d) * M_SQRT1_2)) / 2;
    slopes[i] = pair_exp(both(-d * d / 2))[0] / (2 * sqrt(2 * M_PI) * deviation);
  }
}
