#include "resample/resampler.h"

#include <utility>

namespace qrt {
namespace {

static_assert(kQuantumFrames <= kMaxPositions);

// A glide picks its filter afresh for each slice of the note. Where the filter changes, the
// slice fades from the old one to the new, since a sudden change would click on sounds that lie
// between the passband and Nyquist.
constexpr int kSliceFrames = 64;

int64_t sliceStart(int64_t frame) { return frame - frame % kSliceFrames; }

// A slice's filter also suits the next slice, which may fade out of it.
int bandOfSlice(const PitchPath& pitch, int64_t start) {
  return SincDesign::bandOf(pitch.octavesIn({start, start + 2 * kSliceFrames}).highest);
}

// From the slice before `frames` to the end of the slice after.
OctaveRange octavesThatPickFilters(const PitchPath& pitch, FrameRange frames) {
  return pitch.octavesIn(
      {sliceStart(frames.first) - kSliceFrames, sliceStart(frames.end - 1) + 2 * kSliceFrames});
}

float smoothStep(float x) { return x * x * x * (10 + x * (6 * x - 15)); }

}  // namespace

int64_t Resampler::reachOf(const PitchPath& pitch, Quality quality, FrameRange frames) {
  const int widestBand = SincDesign::bandOf(octavesThatPickFilters(pitch, frames).highest);
  return SincDesign{quality, widestBand}.reachFrames();
}

FrameRange Resampler::sourceFramesFor(const PitchPath& pitch, Quality quality, FrameRange frames) {
  if (pitch.isUnity()) return frames;
  const int64_t reach = reachOf(pitch, quality, frames);
  return {static_cast<int64_t>(pitch.positionAt(frames.first)) - reach,
          static_cast<int64_t>(pitch.positionAt(frames.end - 1)) + reach + 1};
}

SideSamples Resampler::run(const PitchPath& pitch, Quality quality, FrameRange frames,
                           const SourceWindow& window) {
  if (pitch.isUnity()) return {window.at(0, frames.first), window.at(1, frames.first)};

  origin_ = pitch.fillPositions(frames, positions_.data());
  const int64_t count = frames.count();
  std::fill_n(&positions_[count], 4, positions_[count - 1]);

  const OctaveRange octaves = octavesThatPickFilters(pitch, frames);
  int band = SincDesign::bandOf(octaves.highest);
  // Slices that share a filter are gathered into one run.
  FrameRange run{0, count};
  if (SincDesign::bandOf(octaves.lowest) != band) {
    band = bandOfSlice(pitch, sliceStart(frames.first) - kSliceFrames);
    for (int64_t start = sliceStart(frames.first); start < frames.end; start += kSliceFrames) {
      const int previousBand = std::exchange(band, bandOfSlice(pitch, start));
      if (band == previousBand) continue;
      const FrameRange slice =
          FrameRange{start, start + kSliceFrames}.within(frames).shifted(-frames.first);
      filter({quality, previousBand}, window, {run.first, slice.first}, output_);
      filter({quality, previousBand}, window, slice, fading_);
      filter({quality, band}, window, slice, output_);
      const auto lead = static_cast<int>(frames.first - start);
      for (int side = 0; side < (window.isMono() ? 1 : kSides); side++) {
        for (auto i = static_cast<int>(slice.first); i < slice.end; i++) {
          const float share = smoothStep(static_cast<float>(lead + i) / kSliceFrames);
          output_[side][i] = fading_[side][i] + (output_[side][i] - fading_[side][i]) * share;
        }
      }
      run.first = slice.end;
    }
  }
  filter({quality, band}, window, run, output_);
  return {output_[0].data(), output_[window.isMono() ? 0 : 1].data()};
}

void Resampler::filter(SincDesign design, const SourceWindow& window, FrameRange slice,
                       Output& out) {
  if (slice.empty()) return;
  auto& bank = recentBanks_[design.band % recentBanks_.size()];
  if (!bank || !(bank->design() == design)) bank = SincBank::get(design);
  const Positions positions{&positions_[slice.first], static_cast<int>(slice.count())};
  const SideSamples source{window.at(0, origin_), window.at(1, origin_)};
  if (design.isOversampled()) {
    oversampler_.run(*bank, window, origin_, positions, &out[0][slice.first], &out[1][slice.first]);
  } else if (window.isMono()) {
    kernels().resampleMono(bank->table(), positions, source[0], &out[0][slice.first]);
  } else {
    kernels().resampleStereo(bank->table(), positions, source[0], source[1], &out[0][slice.first],
                             &out[1][slice.first]);
  }
}

}  // namespace qrt
