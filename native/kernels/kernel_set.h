#pragma once

#include "kernels/effect_loops.h"
#include "kernels/oversample_loops.h"
#include "kernels/resample_loops.h"
#include "kernels/sample_loops.h"

namespace qrt {
namespace {

template <typename Vec, typename Eight>
constexpr Kernels kernelSet(const char* name) {
  Kernels set{};
  set.name = name;
  set.decodeMono = decodeMono;
  set.decodeStereo = decodeStereo;
  set.addChannel = addChannel;
  set.fillSeries = fillSeries;
  set.resampleMono = resampleMono<Vec>;
  set.resampleStereo = resampleStereo<Vec>;
  set.oversample = oversample<Eight>;
  set.interpolate = interpolate<Eight>;
  set.multiplyByRamp = multiplyByRamp;
  set.accumulate = accumulate;
  set.peak = peak;
  set.butterflies = butterflies;
  set.undoButterflies = undoButterflies;
  set.multiplyComplex = multiplyComplex;
  set.addProduct = addProduct;
  set.pairUp = pairUp;
  set.splitPairs = splitPairs;
  set.filterPairs = filterPairs;
  set.sweepPairs = sweepPairs;
  set.raiseTruePeaks = raiseTruePeaks<Vec>;
  set.isWhole = isWhole;
  set.makeDither = makeDither;
  set.quantize = quantize;
  set.pack = pack;
  return set;
}

}  // namespace
}  // namespace qrt
