#include "dsp/ring.h"

#include <cmath>
#include <complex>

#include "kernels/kernels.h"

namespace qrt {
namespace {

double withinOneTurn(double degrees, double lowest) {
  return degrees - 360 * std::floor((degrees - lowest) / 360);
}

}  // namespace

Ring::Ring(std::vector<Speaker> speakers) : speakers_(std::move(speakers)) {
  for (const Speaker& speaker : speakers_) {
    places_.push_back({withinOneTurn(speaker.azimuth, 0), static_cast<int>(places_.size())});
  }
  std::sort(places_.begin(), places_.end(), [](Place a, Place b) { return a.azimuth < b.azimuth; });
  if (!places_.empty()) places_.push_back({places_[0].azimuth + 360, places_[0].channel});
}

void Ring::spread(Curve azimuth, double turn, int64_t startFrame, FrameRange frames,
                  const float* samples, Bus& bus) const {
  const auto add = [&](int channel, int64_t frame, int count, float gain, const float* gains) {
    kernels().accumulate(bus.at(channel, frame), samples + (frame - frames.first), gain, 0, gains,
                         count);
  };
  if (speakers_.size() == 1)
    return add(0, frames.first, static_cast<int>(frames.count()), 1, nullptr);

  azimuth.forEachPiece(frames.shifted(-startFrame), [&](const CurvePiece& piece) {
    // Each run stays between one pair of speakers.
    for (int64_t done = 0; done < piece.frames.count();) {
      const double angle = withinOneTurn(
          piece.firstValue + turn + piece.step * static_cast<double>(done), places_[0].azimuth);
      const auto next = std::find_if(places_.begin() + 1, places_.end() - 1,
                                     [=](Place place) { return place.azimuth > angle; });
      const Place from = next[-1], to = *next;
      const auto left = static_cast<double>(piece.frames.count() - done);
      const double room =
          piece.step == 0 ? left : ((piece.step > 0 ? to : from).azimuth - angle) / piece.step;
      const auto count = static_cast<int>(std::clamp(std::ceil(room), 1.0, left));
      const double radiansPerDegree = kPi / 2 / (to.azimuth - from.azimuth);
      const int64_t frame = startFrame + piece.frames.first + done;
      done += count;

      std::complex<double> gain = std::polar(1.0, (angle - from.azimuth) * radiansPerDegree);
      if (piece.step == 0) {
        // What stands at a speaker leaves no trace of rounding in its neighbour.
        if (gain.real() > 1e-9)
          add(from.channel, frame, count, static_cast<float>(gain.real()), nullptr);
        if (gain.imag() > 1e-9)
          add(to.channel, frame, count, static_cast<float>(gain.imag()), nullptr);
        continue;
      }
      const std::complex<double> step = std::polar(1.0, piece.step * radiansPerDegree);
      float fromGains[kQuantumFrames], toGains[kQuantumFrames];
      for (int i = 0; i < count; i++, gain *= step) {
        fromGains[i] = static_cast<float>(gain.real());
        toGains[i] = static_cast<float>(gain.imag());
      }
      add(from.channel, frame, count, 1, fromGains);
      add(to.channel, frame, count, 1, toGains);
    }
  });
}

void Ring::foldDown(const Bus& bus, Bus& stereo) const {
  const FrameRange frames = bus.range();
  stereo.reset(2, frames);
  for (int channel = 0; channel < static_cast<int>(speakers_.size()); channel++) {
    for (int side = 0; side < 2; side++) {
      kernels().accumulate(stereo.at(side, frames.first), bus.at(channel, frames.first),
                           speakers_[channel].sides[side], 0, nullptr,
                           static_cast<int>(frames.count()));
    }
  }
}

}  // namespace qrt
