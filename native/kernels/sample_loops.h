#pragma once

// Plain loops, which the compiler vectorises for the instruction set of the including file.
// They use no standard templates: a copy compiled for AVX must never serve portable code.

#include <math.h>

#include "base/sample_codec.h"
#include "kernels/kernels.h"

namespace qrt {
namespace {

void decodeMono(SampleFormat format, const uint8_t* bytes, int count, float* samples) {
  withDecoder(format, [=](auto decoder) {
    const uint8_t* __restrict const in = bytes;
    float* __restrict const out = samples;
    for (int i = 0; i < count; i++)
      out[i] = decoder.template decode<float>(in + i * decoder.kBytes);
  });
}

// The commonest source, read a whole frame at a time so that no shuffle is needed.
void decodeCdFrames(const uint8_t* __restrict bytes, int count, float* __restrict left,
                    float* __restrict right) {
  for (int i = 0; i < count; i++) {
    const uint32_t frame = loadTopAligned<uint32_t, 4, false>(bytes + 4 * i);
    left[i] = static_cast<float>(static_cast<int32_t>(frame << 16)) * 0x1p-31f;
    right[i] = static_cast<float>(static_cast<int32_t>(frame & 0xffff0000)) * 0x1p-31f;
  }
}

void decodeStereo(SampleFormat format, const uint8_t* bytes, int count, float* left, float* right) {
  if (format.coding == SampleCoding::kSigned && format.byteCount == 2 && !format.bigEndian) {
    return decodeCdFrames(bytes, count, left, right);
  }
  withDecoder(format, [=](auto decoder) {
    const uint8_t* __restrict const in = bytes;
    float* __restrict const outLeft = left;
    float* __restrict const outRight = right;
    for (int i = 0; i < count; i++) {
      outLeft[i] = decoder.template decode<float>(in + 2 * i * decoder.kBytes);
      outRight[i] = decoder.template decode<float>(in + (2 * i + 1) * decoder.kBytes);
    }
  });
}

void addChannel(SampleFormat format, const uint8_t* bytes, int frameBytes, int count, float weight,
                float* sum) {
  withDecoder(format, [=](auto decoder) {
    for (int i = 0; i < count; i++) {
      sum[i] += weight * decoder.template decode<float>(bytes + i * frameBytes);
    }
  });
}

void multiplyByRamp(float* values, int count, float first, float step) {
  for (int i = 0; i < count; i++) values[i] *= first + step * static_cast<float>(i);
}

void accumulate(float* __restrict bus, const float* __restrict samples, float first, float step,
                const float* __restrict gains, int count) {
  const auto line = [=](int i) { return first + step * static_cast<float>(i); };
  if (gains) {
    for (int i = 0; i < count; i++) bus[i] += samples[i] * (gains[i] * line(i));
  } else {
    for (int i = 0; i < count; i++) bus[i] += samples[i] * line(i);
  }
}

// Positive floats sort as their bits do, and an integer maximum vectorises where a float's cannot.
float peak(const float* samples, int count) {
  int32_t largest = 0;
  for (int i = 0; i < count; i++) {
    int32_t bits;
    std::memcpy(&bits, samples + i, sizeof bits);
    bits &= 0x7fffffff;
    largest = bits > largest ? bits : largest;
  }
  float result;
  std::memcpy(&result, &largest, sizeof result);
  return result;
}

void butterflies(const float* __restrict real, const float* __restrict twiddleReal, int size,
                 float* __restrict outReal) {
  const intptr_t half = size / 2;
  const float *const imaginary = real + size, *const twiddleImaginary = twiddleReal + half;
  float* const outImaginary = outReal + size;
  for (intptr_t i = 0; i < half; i++) {
    const float a = real[i] - real[half + i], b = imaginary[i] - imaginary[half + i];
    outReal[2 * i] = real[i] + real[half + i];
    outReal[2 * i + 1] = a * twiddleReal[i] - b * twiddleImaginary[i];
    outImaginary[2 * i] = imaginary[i] + imaginary[half + i];
    outImaginary[2 * i + 1] = a * twiddleImaginary[i] + b * twiddleReal[i];
  }
}

bool isWhole(const float* samples, int count, float scale) {
  int misses = 0;
  for (int i = 0; i < count; i++) misses += rintf(samples[i] * scale) != samples[i] * scale;
  return misses == 0;
}

// The finaliser of MurmurHash3 gives two uniform 16-bit numbers, whose difference is triangular.
void makeDither(uint32_t firstKey, int count, float* noise) {
  for (int i = 0; i < count; i++) {
    uint32_t hash = firstKey + static_cast<uint32_t>(i);
    hash = (hash ^ (hash >> 16)) * 0x85ebca6bu;
    hash = (hash ^ (hash >> 13)) * 0xc2b2ae35u;
    hash ^= hash >> 16;
    const auto difference = static_cast<int32_t>(hash >> 16) - static_cast<int32_t>(hash & 0xffff);
    noise[i] = static_cast<float>(difference) * 0x1p-16f;
  }
}

float roundToEven(float value) { return rintf(value); }
double roundToEven(double value) { return rint(value); }

template <typename Real>
void quantizeAs(const float* __restrict samples, const float* __restrict noise, int count,
                Real scale, int32_t* __restrict words) {
  for (int i = 0; i < count; i++) {
    Real value = samples[i] * scale + noise[i];
    value = value > -scale ? value : -scale;
    value = value < scale - 1 ? value : scale - 1;
    words[i] = static_cast<int32_t>(roundToEven(value));
  }
}

void quantize(const float* samples, const float* noise, int count, float scale, int32_t* words) {
  // A float cannot hold 2^31 - 1.
  if (scale > 0x1p24f) return quantizeAs<double>(samples, noise, count, scale, words);
  quantizeAs<float>(samples, noise, count, scale, words);
}

template <int kBytes, bool kBigEndian>
void packAs(const int32_t* __restrict words, int planeStride, int channelCount, int count,
            uint8_t* __restrict bytes) {
  if (channelCount == 2) {
    for (int i = 0; i < count; i++) {
      storeLowBytes<kBytes, kBigEndian>(words[i], bytes + 2 * i * kBytes);
      storeLowBytes<kBytes, kBigEndian>(words[planeStride + i], bytes + (2 * i + 1) * kBytes);
    }
    return;
  }
  for (int channel = 0; channel < channelCount; channel++) {
    for (int i = 0; i < count; i++) {
      storeLowBytes<kBytes, kBigEndian>(words[channel * planeStride + i],
                                        bytes + (i * channelCount + channel) * kBytes);
    }
  }
}

void pack(const int32_t* words, int planeStride, int channelCount, int count, SampleFormat format,
          uint8_t* bytes) {
  constexpr decltype(&packAs<1, false>) kPackers[4][2] = {{packAs<1, false>, packAs<1, false>},
                                                          {packAs<2, false>, packAs<2, true>},
                                                          {packAs<3, false>, packAs<3, true>},
                                                          {packAs<4, false>, packAs<4, true>}};
  kPackers[format.byteCount - 1][format.bigEndian](words, planeStride, channelCount, count, bytes);
}

}  // namespace
}  // namespace qrt
