#include "plan/plan.h"

#include <algorithm>

namespace qrt {

void Track::index() {
  const auto placeOf = [](const Note& note) { return std::pair(note.frames.first, note.sound); };
  const auto isBefore = [&](const Note& a, const Note& b) { return placeOf(a) < placeOf(b); };
  if (!std::is_sorted(notes.begin(), notes.end(), isBefore))
    std::stable_sort(notes.begin(), notes.end(), isBefore);
  for (size_t i = 1; i < notes.size(); i++) {
    if (placeOf(notes[i]) == placeOf(notes[i - 1]))
      notes[i].twinsBefore = notes[i - 1].twinsBefore + 1;
  }
  reaches_.resize(notes.size());
  findReach(0, notes.size());
}

int64_t Track::findReach(size_t first, size_t end) {
  if (first == end) return INT64_MIN;
  const size_t middle = (first + end) / 2;
  return reaches_[middle] = std::max(
             {findReach(first, middle), notes[middle].frames.end, findReach(middle + 1, end)});
}

}  // namespace qrt
