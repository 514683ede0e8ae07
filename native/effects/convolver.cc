#include "effects/convolver.h"

#include <cmath>

#include "kernels/kernels.h"

namespace qrt {

PartedResponse::PartedResponse(const float* samples, int64_t frameCount, int partFrames)
    : partFrames_(partFrames),
      partCount_(
          static_cast<int>(std::max<int64_t>(1, (frameCount + partFrames - 1) / partFrames))),
      turns_(2 * partFrames),
      spectra_(size_t{2} * partFrames * partCount_) {
  for (int i = 0; i < partFrames; i++) {
    turns_[i] = static_cast<float>(std::cos(kPi * i / (2 * partFrames)));
    turns_[partFrames + i] = static_cast<float>(std::sin(kPi * i / (2 * partFrames)));
  }
  ComplexFourier fourier(partFrames);
  AlignedVector<float> part(2 * partFrames);
  for (int64_t index = 0; index < partCount_; index++) {
    std::fill(part.begin(), part.end(), 0.0f);
    const int64_t first = index * partFrames,
                  count = std::min<int64_t>(partFrames, frameCount - first);
    for (int64_t i = 0; i < count; i++)
      part[i] = samples[first + i] / static_cast<float>(partFrames);
    kernels().multiplyComplex(part.data(), turns_.data(), partFrames, nullptr, fourier.values());
    fourier.forward();
    std::copy_n(fourier.values(), 2 * partFrames, &spectra_[2 * first]);
  }
}

Convolver::Convolver(std::shared_ptr<const PartedResponse> response)
    : response_(std::move(response)),
      size_(response_->partFrames_),
      fourier_(size_),
      input_(2 * size_),
      silentParts_(response_->partCount_ + 1),
      history_(response_->spectra_.size()),
      isSilent_(response_->partCount_, true),
      echoes_(2 * size_) {}

void Convolver::run(float* samples, int64_t count) {
  for (int64_t done = 0; done < count;) {
    const int step = static_cast<int>(std::min<int64_t>(count - done, size_ - filled_));
    runWithinPart(samples + done, step);
    done += step;
  }
}

void Convolver::runWithinPart(float* samples, int count) {
  const PartedResponse& response = *response_;
  const int partCount = response.partCount_;
  const auto spectrumAt = [&](auto& spectra, int index) {
    return &spectra[size_t{2} * size_ * index];
  };
  if (filled_ == 0) {
    std::fill(echoes_.begin(), echoes_.end(), 0.0f);
    for (int age = partCount - 1; age > 0; age--) {
      const int slot = (newest_ + partCount - age) % partCount;
      if (isSilent_[slot]) continue;
      kernels().addProduct(spectrumAt(history_, slot), spectrumAt(response.spectra_, age), size_,
                           echoes_.data());
    }
  }
  std::copy_n(samples, count, &input_[size_ + filled_]);
  hasSound_ = hasSound_ || kernels().peak(samples, count) > 0;
  isSilent_[newest_] = !hasSound_ && silentParts_ > 0;

  if (!isAtRest()) {
    float* const spectrum = spectrumAt(history_, newest_);
    kernels().multiplyComplex(input_.data(), response.turns_.data(), size_, nullptr,
                              fourier_.values());
    fourier_.forward();
    std::copy_n(fourier_.values(), 2 * size_, spectrum);
    kernels().multiplyComplex(spectrum, response.spectra_.data(), size_, echoes_.data(),
                              fourier_.values());
    fourier_.backward();
    // The imaginary part, once turned back.
    const float *const values = fourier_.values() + filled_, *const turns =
                                                                 &response.turns_[filled_];
    for (int i = 0; i < count; i++)
      samples[i] = values[size_ + i] * turns[i] - values[i] * turns[size_ + i];
  }

  filled_ += count;
  if (filled_ < size_) return;
  std::copy_n(&input_[size_], size_, input_.begin());
  std::fill_n(&input_[size_], size_, 0.0f);
  filled_ = 0;
  silentParts_ = std::exchange(hasSound_, false) ? 0 : std::min(silentParts_, partCount) + 1;
  newest_ = (newest_ + 1) % partCount;
}

}  // namespace qrt
