#include "mix/resampler.h"

namespace qrt {
namespace {

// A glide picks its filter afresh for each slice of the note. Where the filter changes, the
// slice fades from the old one to the new, since a sudden change would click on sounds that lie
// between the passband and Nyquist.
constexpr int kSliceFrames = 64;

int64_t sliceStart(int64_t frame) { return frame - frame % kSliceFrames; }

// A slice's filter also suits the next slice, which may fade out of it.
int bandOfSlice(const PitchPath& pitch, int64_t start) {
  return SincBank::bandOf(pitch.highestOctaves({start, start + 2 * kSliceFrames}));
}

// Frames from the slice before `frames` to the end of the slice after.
FrameRange framesThatPickFilters(FrameRange frames) {
  return {sliceStart(frames.first) - kSliceFrames, sliceStart(frames.end - 1) + 2 * kSliceFrames};
}

float smoothStep(float x) { return x * x * x * (10 + x * (6 * x - 15)); }

}  // namespace

FrameRange Resampler::sourceFramesFor(const PitchPath& pitch, FrameRange frames) {
  if (pitch.isUnity()) return frames;
  const int widestBand = SincBank::bandOf(pitch.highestOctaves(framesThatPickFilters(frames)));
  // Two frames more allow for rounding in the positions.
  const int64_t reach = SincBank::tapCountOf(widestBand) / 2 + 2;
  return {static_cast<int64_t>(pitch.positionAt(frames.first)) - reach,
          static_cast<int64_t>(pitch.positionAt(frames.end - 1)) + reach + 1};
}

SideSamples Resampler::run(const PitchPath& pitch, FrameRange frames, const SourceWindow& window) {
  if (pitch.isUnity()) return {window.at(0, frames.first), window.at(1, frames.first)};

  const auto origin = static_cast<int64_t>(pitch.positionAt(frames.first));
  pitch.fillPositions(frames, origin, whole_.data(), fraction_.data());
  const int64_t count = frames.count();
  std::fill_n(&whole_[count], 4, whole_[count - 1]);

  int64_t start = sliceStart(frames.first);
  int previousBand = bandOfSlice(pitch, start - kSliceFrames);
  // Slices that share a filter are gathered into one run.
  FrameRange run{0, 0};
  for (; start < frames.end; start += kSliceFrames) {
    const int band = bandOfSlice(pitch, start);
    const FrameRange slice =
        FrameRange{start, start + kSliceFrames}.within(frames).shifted(-frames.first);
    if (band == previousBand) {
      run.end = slice.end;
      continue;
    }
    filter(previousBand, window, origin, run, output_);
    filter(previousBand, window, origin, slice, fading_);
    filter(band, window, origin, slice, output_);
    for (int side = 0; side < (window.isMono() ? 1 : kSides); side++) {
      for (int64_t i = slice.first; i < slice.end; i++) {
        const float share = smoothStep(static_cast<float>(frames.first + i - start) / kSliceFrames);
        output_[side][i] = fading_[side][i] + (output_[side][i] - fading_[side][i]) * share;
      }
    }
    previousBand = band;
    run = {slice.end, slice.end};
  }
  filter(previousBand, window, origin, run, output_);
  return {output_[0].data(), output_[window.isMono() ? 0 : 1].data()};
}

void Resampler::filter(int band, const SourceWindow& window, int64_t origin, FrameRange slice,
                       Output& out) {
  if (slice.empty()) return;
  auto& bank = recentBanks_[band % recentBanks_.size()];
  if (!bank || bank->band() != band) bank = SincBank::get(band);
  const Positions positions{&whole_[slice.first], &fraction_[slice.first],
                            static_cast<int>(slice.count())};
  if (window.isMono()) {
    kernels().resampleMono(bank->table(), positions, window.at(0, origin), &out[0][slice.first]);
  } else {
    kernels().resampleStereo(bank->table(), positions, window.at(0, origin), window.at(1, origin),
                             &out[0][slice.first], &out[1][slice.first]);
  }
}

}  // namespace qrt
