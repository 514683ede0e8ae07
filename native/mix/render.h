#pragma once

#include <atomic>
#include <functional>

#include "mix/encoder.h"
#include "mix/plan.h"

namespace qrt {

struct RenderRequest {
  Plan plan;
  FrameRange frames;
  SampleFormat format;
  bool dither;
  int threadCount;
  // The frames that a thread takes at a time; rounded up to whole quanta.
  int blockFrames;
  // Takes blocks in any order, from several threads at once. Offsets count from the first frame.
  std::function<void(int64_t byteOffset, const uint8_t* bytes, size_t byteCount)> write;
};

// Shared with the thread that watches a long job.
struct JobProgress {
  std::atomic<int64_t> framesDone{0};
  std::atomic<bool> cancelled{false};
};

// Returns when all is written or the job is cancelled. Throws the first failure of any thread.
PeakReport render(const RenderRequest& request, JobProgress& progress);

}  // namespace qrt
