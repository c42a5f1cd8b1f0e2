// Unit vectors as 16-bit integers, of which one instruction multiplies eight pairs.
#pragma once
#include "functions/elementary.h"

// By Cauchy and Schwarz, the sums of products of two rounded unit vectors of this length fit 32 bits.
#define UNIT 32000.0

INLINE int16_t rounded(double value) { return (int16_t)__builtin_rint(UNIT * value); }

// The nearest integers, in the low bits of each half.
INLINE v128_t rounded_pair(Pair scaled) { return (v128_t)(scaled + ROUNDER); }
