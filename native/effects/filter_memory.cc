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
  Slot& slot = tracks_[note.track];
  const bool fits = slot.noteFrame == note.frames.first && slot.mixFrame == mixFrame &&
                    slot.state.size() == note.filters.size();
  if (!fits) return std::nullopt;
  return std::move(slot.state);
}

void LiveFilters::leave(const Note& note, int64_t mixFrame, FilterState state) {
  tracks_[note.track] = {note.frames.first, mixFrame, std::move(state)};
}

}  // namespace qrt
