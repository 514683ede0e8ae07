#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "dsp/filter.h"
#include "plan/plan.h"

namespace qrt {

// Carries the state of a note's filters from one call of the mixer to the next.
class FilterMemory {
 public:
  virtual ~FilterMemory() = default;
  // The state at this frame of the mix. Without one, the mixer runs up to it from earlier.
  virtual std::optional<FilterState> take(const Note& note, int64_t mixFrame) = 0;
  virtual void leave(const Note& note, int64_t mixFrame, FilterState state) = 0;
  virtual int64_t longestRunUpFrames() const = 0;
};

// For a render. The thread that has one block hands each state to the thread that has the next,
// so they soon fall into step, a track apart.
class FilterRelay : public FilterMemory {
 public:
  explicit FilterRelay(int64_t firstFrame) : firstFrame_(firstFrame) {}

  std::optional<FilterState> take(const Note& note, int64_t mixFrame) override;
  void leave(const Note& note, int64_t mixFrame, FilterState state) override;
  int64_t longestRunUpFrames() const override { return INT64_MAX; }

  // Ends every wait, now and later, since the render has stopped.
  void abandon();

 private:
  const int64_t firstFrame_;
  std::mutex mutex_;
  std::condition_variable left_;
  std::map<std::pair<const Note*, int64_t>, FilterState> states_;
  bool isAbandoned_ = false;
};

// For playing, on one thread. A state serves the same note in an edited plan.
class LiveFilters : public FilterMemory {
 public:
  std::optional<FilterState> take(const Note& note, int64_t mixFrame) override;
  void leave(const Note& note, int64_t mixFrame, FilterState state) override;
  int64_t longestRunUpFrames() const override { return 8192; }

 private:
  // By the frame of the mix at which each was left.
  std::map<int64_t, std::map<Note::Identity, FilterState>> states_;
};

}  // namespace qrt
