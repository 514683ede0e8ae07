#include "dsp/filter.h"

#include <cmath>

namespace qrt {
namespace {

// A moving frequency is computed exactly this often, and joined by straight lines.
constexpr int kControlFrames = 8;
// Just under Nyquist, as a share of the rate.
constexpr double kHighestFrequency = 0.499;
constexpr double kSettledNepers = 18.5;

double tangentOf(double octaves) {
  return std::tan(kPi * std::min(kHighestFrequency, std::exp2(octaves)));
}

double dampingOf(const Filter& filter) {
  return 1 / (filter.kind == FilterKind::kPeak ? filter.q * std::sqrt(filter.gain) : filter.q);
}

// How much of its input, its band-pass and its low-pass a filter gives.
std::array<double, 3> blendOf(const Filter& filter) {
  const double damping = dampingOf(filter);
  switch (filter.kind) {
    case FilterKind::kLowPass:
      return {0, 0, 1};
    case FilterKind::kHighPass:
      return {1, -damping, -1};
    case FilterKind::kBandPass:
      return {0, damping, 0};
    case FilterKind::kPeak:
      break;
  }
  return {1, damping * (filter.gain - 1), 0};
}

FixedFilter fixedFormOf(const Filter& filter) {
  const double g = tangentOf(filter.octaves.points->value);
  const double a = 1 / (1 + g * (g + dampingOf(filter))), b = g * a, c = g * b;
  const auto [direct, band, low] = blendOf(filter);
  return {{{2 * a - 1, -2 * b, 2 * b},
           {2 * b, 1 - 2 * c, 2 * c},
           {band * a + low * b, low * (1 - c) - band * b, direct + band * b + low * c}}};
}

// Of the slower pole, in each frame.
double decayNepers(double g, double damping) {
  const double slowest =
      damping > 2 ? 2 / (damping + std::sqrt(damping * damping - 4)) : damping / 2;
  const double nearer = std::min(g, 1 / g);
  return 2 * slowest * nearer / (1 + nearer * nearer);
}

}  // namespace

int64_t settlingFrames(const std::vector<Filter>& filters) {
  double frames = 0;
  for (const Filter& filter : filters) {
    double slowest = 1;
    for (int i = 0; i < filter.octaves.count; i++) {
      slowest = std::min(slowest,
                         decayNepers(tangentOf(filter.octaves.points[i].value), dampingOf(filter)));
    }
    frames += (kSettledNepers + std::log(std::max({1.0, filter.q, filter.gain}))) / slowest;
  }
  return static_cast<int64_t>(std::min(frames, 1e15));
}

void FilterChain::prepare(const std::vector<Filter>& filters) {
  filters_ = &filters;
  fixed_.resize(filters.size());
  for (size_t i = 0; i < filters.size(); i++) {
    if (filters[i].octaves.count == 1) fixed_[i] = fixedFormOf(filters[i]);
  }
}

std::array<const float*, 2> FilterChain::run(std::array<const float*, 2> input, FrameRange frames,
                                             FilterState& state) {
  const int count = static_cast<int>(frames.count());
  const std::vector<Filter>& filters = *filters_;
  kernels().pairUp(input[0], input[1], count, pairs_.data());
  for (size_t first = 0; first < filters.size();) {
    size_t end = first;
    while (end < filters.size() && filters[end].octaves.count == 1) end++;
    if (end == first) {
      sweep(filters[first], frames, state[first]);
      end++;
    } else {
      kernels().filterPairs(&fixed_[first], static_cast<int>(end - first), state[first].data(),
                            pairs_.data(), count);
    }
    first = end;
  }
  for (auto& values : state) {
    for (double& value : values) value = std::fabs(value) < 1e-30 ? 0 : value;
  }
  kernels().splitPairs(pairs_.data(), count, output_[0].data(), output_[1].data());
  return {output_[0].data(), output_[1].data()};
}

void FilterChain::sweep(const Filter& filter, FrameRange frames, std::array<double, 4>& state) {
  // The control points lie on a grid from the note's start, so a frame never depends on its
  // quantum.
  const int64_t firstControl = frames.first / kControlFrames * kControlFrames;
  std::array<double, kQuantumFrames / kControlFrames + 3> controls;
  filter.octaves.forEachPiece(
      {firstControl, frames.end + kControlFrames}, [&](const CurvePiece& piece) {
        int64_t frame = (piece.frames.first + kControlFrames - 1) / kControlFrames * kControlFrames;
        for (; frame < piece.frames.end; frame += kControlFrames) {
          controls[(frame - firstControl) / kControlFrames] = tangentOf(
              piece.firstValue + piece.step * static_cast<double>(frame - piece.frames.first));
        }
      });
  std::array<double, kQuantumFrames> tangents;
  const int count = static_cast<int>(frames.count()),
            lead = static_cast<int>(frames.first - firstControl);
  for (int i = 0; i < count; i++) {
    const double* const from = &controls[(lead + i) / kControlFrames];
    tangents[i] = from[0] + (from[1] - from[0]) * ((lead + i) % kControlFrames) / kControlFrames;
  }
  kernels().sweepPairs(tangents.data(), dampingOf(filter), blendOf(filter).data(), state.data(),
                       pairs_.data(), count);
}

}  // namespace qrt
