#pragma once

#include <vector>

#include "plan/plan.h"

namespace qrt {

// A plane for each channel, all of the reverb's length. At 44.1 kHz their energy is 1 for each
// output, on average, and at any other rate they are as loud.
using Response = std::vector<AlignedVector<float>>;

// A room gets a channel for each of `channelCount`. Reads the source, if there is one, and so may
// wait or throw.
Response makeResponse(const Reverb& reverb, int rate, int channelCount);

// `octaves` is the old rate, from the new one. The samples keep their size.
Response resampleResponse(const Response& response, int64_t frameCount, double octaves);

// One channel of the send, through one plane of the response, to one channel of the mix.
struct ReverbPath {
  int from;
  int to;
  int plane;
};

std::vector<ReverbPath> pathsOf(const Reverb& reverb, const Response& response, int channelCount);

}  // namespace qrt
