#include "stretch/time_map.h"

#include <cmath>

namespace qrt {

TimeMap::Place TimeMap::placeOf(const Pairs& pairs, int64_t stretchedFrame) {
  const double even = static_cast<double>(stretchedFrame) / stretch_;
  const double longestReach = 2 * windowFrames_ / std::min(1.0, stretch_);
  const FrameRange around{
      std::max<int64_t>(-windowFrames_ / 2, std::llround(even - 2 * longestReach)),
      std::llround(even + 2 * longestReach)};
  double before = -HUGE_VAL, after = HUGE_VAL;
  for (const int64_t found : onsets_.within(pairs, around)) {
    // An attack that the note has only just missed counts as its start.
    const auto onset = static_cast<double>(std::max<int64_t>(0, found));
    if (onset <= even) before = onset;
    if (onset > even) after = std::min(after, onset);
  }

  // The nearest attack has its way up to halfway to the next.
  const double onset = even - before <= after - even ? before : after;
  const double reach = std::min(longestReach, (after - before) / 2);
  if (!(std::fabs(even - onset) < reach)) return {std::llround(even), {}};

  const double distance = static_cast<double>(stretchedFrame) - std::round(onset * stretch_);
  const double held = std::min({windowFrames_ / 2.0, reach * stretch_ + 1, 0.8 * reach});
  if (std::fabs(distance) <= held) return {std::llround(onset + distance), std::llround(onset)};
  const double share =
      std::min(1.0, (std::fabs(distance) - held) / std::max(1.0, reach * stretch_ - held));
  return {std::llround(onset + std::copysign(held + (reach - held) * share, distance)), {}};
}

}  // namespace qrt
