#pragma once

#include <atomic>
#include <functional>

#include "effects/response.h"
#include "mix/encoder.h"
#include "plan/plan.h"

namespace qrt {

struct RenderRequest {
  Plan plan;
  FrameRange frames;
  SampleFormat format;
  bool dither;
  bool foldsDown;
  // The sample rate if the loudness is wanted, and otherwise 0.
  int loudnessRate;
  int threadCount;
  // The frames that a thread takes at a time; rounded up to whole quanta.
  int blockFrames;
  // Gives the reverb alone.
  bool isWetOnly;
  // Takes blocks in any order, from several threads at once. Offsets count from the first frame.
  std::function<void(int64_t byteOffset, const uint8_t* bytes, size_t byteCount)> write;
  // For the tail of what came before a play: notes are silent from this frame on, there is no
  // ceiling, and the response is already made.
  int64_t notesEndFrame = INT64_MAX;
  const Response* response = nullptr;
  // Makes the fold-down one for headphones.
  bool isBinaural = false;

  int channelCount() const { return foldsDown ? kSides : plan.arrangement->channelCount; }
  int frameBytes() const { return channelCount() * format.byteCount; }
};

struct RenderResult {
  PeakReport peaks;
  // Only if the loudness is wanted.
  std::vector<double> weightedPowers;
  float truePeak;
};

// Shared with the thread that watches a long job.
struct JobProgress {
  std::atomic<int64_t> framesDone{0};
  std::atomic<bool> cancelled{false};
};

// Returns when all is written or the job is cancelled. Throws the first failure of any thread.
RenderResult render(const RenderRequest& request, JobProgress& progress);

}  // namespace qrt
