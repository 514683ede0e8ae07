#pragma once

#include <cstdint>

#include "io/source.h"

namespace qrt {

// Writes the lowest and the highest sample of each bin, over all channels, as 16-bit pairs.
void measureWaveform(const Source& source, int64_t firstFrame, int64_t framesPerBin,
                     int64_t binCount, int16_t* pairs);

}  // namespace qrt
