#pragma once

#include <optional>

#include "dsp/fourier.h"
#include "stretch/time_map.h"

namespace qrt {

// A phase-locked vocoder. Each peak of the spectrum is turned as a whole, and by the same angle in
// every channel, to carry on from the window before; so a partial keeps its shape and its place in
// the image. Peaks that belong to an attack are not turned.
class Vocoder {
 public:
  static constexpr int kHopsPerWindow = 4;

  Vocoder(double stretch, int windowFrames, size_t pairCount);

  // Adds the window that is centred on `stretchedFrame`, to each channel, or with none only keeps
  // up with it. Each call must be one hop after the last, or follow `forget`.
  void addWindow(const Pairs& pairs, int64_t stretchedFrame, const std::vector<float*>& channels);
  void forget() { hasPrevious_ = false; }

 private:
  using Spectra = std::vector<Spectrum>;

  void analyse(int64_t centre, Spectrum& spectrum);
  void turnPeaks(bool isInAttack);

  const int size_;
  TimeMap timeMap_;
  SourceWindow window_;
  Fourier fourier_;
  Spectra current_;
  // The source one hop before `current_`, and what was heard in its place.
  Spectra earlier_;
  Spectra previous_;
  bool hasPrevious_ = false;

  std::vector<float> powers_;
  std::vector<float> turnReal_;
  std::vector<float> turnImaginary_;
  std::optional<int64_t> onset_;
  std::vector<float> powersBeforeOnset_;
};

}  // namespace qrt
