#include "stretch/onsets.h"

#include <cmath>

namespace qrt {
namespace {

constexpr int kTileBlocks = 256;
// About 30 ms: longer than the period of any pitch, so that a tone's own pulses are no attacks.
constexpr int kMemoryBlocks = 20;
// An attack has this many times the energy of any block in the memory before it.
constexpr float kRise = 4;
// A sample's power, below which all counts as silence: -90 dB.
constexpr float kFloorPower = 1e-9f;

// Frame by frame: the sound's own power, and that of its treble.
using Powers = std::array<std::vector<float>, 2>;

void addPowers(const SourceWindow& window, FrameRange frames, Powers& powers) {
  for (auto& band : powers) band.resize(frames.count());
  for (int side = 0; side < kSides; side++) {
    const float* const samples = window.at(side, frames.first);
    for (int64_t i = 0; i < frames.count(); i++) {
      const float bend = samples[i] - 2 * samples[i - 1] + samples[i - 2];
      powers[0][i] += samples[i] * samples[i];
      powers[1][i] += bend * bend;
    }
  }
}

}  // namespace

std::vector<int64_t> Onsets::within(const Pairs& pairs, FrameRange frames) {
  const int64_t tileFrames = int64_t{kTileBlocks} * blockFrames_;
  const int64_t firstTile = floorDivide(frames.first, tileFrames);
  tiles_.erase(tiles_.begin(), tiles_.lower_bound(firstTile));
  std::vector<int64_t> found;
  for (int64_t tile = firstTile; tile * tileFrames < frames.end + tileFrames / 8; tile++) {
    if (!tiles_.count(tile)) tiles_.emplace(tile, findInTile(pairs, tile));
    for (const int64_t frame : tiles_[tile]) {
      if (frame >= frames.first && frame < frames.end) found.push_back(frame);
    }
  }
  return found;
}

std::vector<int64_t> Onsets::findInTile(const Pairs& pairs, int64_t tile) {
  constexpr int kLead = 2 * kMemoryBlocks + 1, kBlockCount = kLead + kTileBlocks + kMemoryBlocks;
  const FrameRange frames = FrameRange{0, kBlockCount * blockFrames_}.shifted(
      (tile * kTileBlocks - kLead) * blockFrames_);
  Powers powers;
  for (const Excerpt& pair : pairs) {
    window_.load(pair, {frames.first - 2, frames.end});
    addPowers(window_, frames, powers);
  }

  std::array<float, kBlockCount> rises{};
  std::array<const std::vector<float>*, kBlockCount> bands{};
  for (const auto& band : powers) {
    std::array<float, kBlockCount> energies{};
    for (int i = 0; i < blockFrames_; i++) {
      for (int block = 0; block < kBlockCount; block++) {
        energies[block] += band[block * blockFrames_ + i] + kFloorPower;
      }
    }
    // The block just before is left out, since the attack may have begun in it.
    for (int block = kMemoryBlocks + 1; block < kBlockCount; block++) {
      const float* const before = &energies[block - 1];
      const float rise = energies[block] / *std::max_element(before - kMemoryBlocks, before);
      if (rise <= rises[block]) continue;
      rises[block] = rise;
      bands[block] = &band;
    }
  }

  std::vector<int64_t> onsets;
  for (int block = kLead; block < kLead + kTileBlocks; block++) {
    const float* const rise = &rises[block];
    if (*rise < kRise || std::max_element(rise - kMemoryBlocks, rise + kMemoryBlocks + 1) != rise) {
      continue;
    }
    // A stretch magnifies any error here, so the very frame is found.
    const auto first = bands[block]->begin() + (block - 1) * blockFrames_;
    const auto end = first + 2 * blockFrames_;
    const float threshold = *std::max_element(first, end) / 10;
    const auto start = std::find_if(first, end, [=](float power) { return power >= threshold; });
    onsets.push_back(frames.first + (start - bands[block]->begin()));
  }
  return onsets;
}

}  // namespace qrt
