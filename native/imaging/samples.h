// What is known of each point of a picture, as a small integer in a double. Zero stands for nothing.
#pragma once

// Bit k is set if stored channel k is saturated: its true value is at least the one recorded.
enum { MOST_CHANNELS = 4, OBSERVED = 1 << MOST_CHANNELS };
