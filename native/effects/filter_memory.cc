#include "effects/filter_memory.h"

namespace qrt {

std::optional<FilterState> FilterRelay::take(const Note& note, int64_t mixFrame) {
  if (mixFrame == firstFrame_) return std::nullopt;
  std::unique_lock lock(mutex_);
  left_.wait(lock, [&] { return isAbandoned_ || states_.count({&note, mixFrame}) > 0; });
  auto entry = states_.extract({&note, mixFrame});
  return entry ? std::move(entry.mapped()) : FilterState(note.filters.size());
}

void FilterRelay::leave(const Note& note, int64_t mixFrame, FilterState state) {
  {
    const std::lock_guard lock(mutex_);
    states_[{&note, mixFrame}] = std::move(state);
  }
  left_.notify_all();
}

void FilterRelay::abandon() {
  const std::lock_guard lock(mutex_);
  isAbandoned_ = true;
  left_.notify_all();
}

std::optional<FilterState> LiveFilters::take(const Note& note, int64_t mixFrame) {
  const auto left = states_.find(mixFrame);
  if (left == states_.end()) return std::nullopt;
  auto entry = left->second.extract(note.identity());
  if (!entry || entry.mapped().size() != note.filters.size()) return std::nullopt;
  return std::move(entry.mapped());
}

void LiveFilters::leave(const Note& note, int64_t mixFrame, FilterState state) {
  // Only what the last quantum left can still be taken.
  states_.erase(states_.begin(), states_.lower_bound(mixFrame - kQuantumFrames));
  states_.erase(states_.upper_bound(mixFrame), states_.end());
  states_[mixFrame][note.identity()] = std::move(state);
}

}  // namespace qrt
