#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>

#include "plan/plan.h"
#include "resample/source_window.h"

namespace qrt {

// The stretched notes that are under way. A vocoder's phases depend on all that came before, so
// these are the only state in the mixer: its threads share them, and so does an edited plan.
class StretchedNotes {
 public:
  // How a note is joined in its middle. `kExact` works up from its start, to give the samples of a
  // whole render. `kAtOnce` starts afresh, which sounds the same.
  enum class Joining { kExact, kAtOnce };

  explicit StretchedNotes(Joining joining, const std::atomic<bool>* isCancelled = nullptr);
  ~StretchedNotes();

  // Loads `frames` of the note's stretched source, for `mixFrames`. Any thread may call.
  void load(const Note& note, Quality quality, FrameRange mixFrames, FrameRange frames,
            SourceWindow& window);

  // Says that nothing before this frame of the mix will be asked for. Going back forgets all.
  void moveTo(int64_t mixFrame);

 private:
  class Stream;
  std::shared_ptr<Stream> streamOf(const Note& note, int64_t mixEnd);

  const Joining joining_;
  const std::atomic<bool>* const isCancelled_;
  std::atomic<int64_t> earliestMixFrame_{0};
  std::mutex mutex_;
  std::list<std::shared_ptr<Stream>> streams_;
};

}  // namespace qrt
