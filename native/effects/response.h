#pragma once

#include <vector>

#include "plan/plan.h"

namespace qrt {

// A plane for each channel, all of the reverb's length. Their energy is 1 on average.
using Response = std::vector<AlignedVector<float>>;

// A room gets a channel for each of `channelCount`. Reads the source, if there is one, and so may
// wait or throw.
Response makeResponse(const Reverb& reverb, int rate, int channelCount);

}  // namespace qrt
