#include "io/flac_frames.h"

#include <array>
#include <cstring>
#include <optional>

#include "io/bit_reader.h"

namespace qrt {
namespace {

constexpr int kLeftSide = 8, kSideRight = 9, kMidSide = 10;
constexpr int kMaxOrder = 32;
constexpr int kFixedWeights[5][4] = {{}, {1}, {2, -1}, {3, -3, 1}, {4, -6, 4, -1}};

// Table k gives the effect of a byte with k more after it, so that eight are taken at a step.
using CrcTables = std::array<std::array<uint16_t, 256>, 8>;

CrcTables crcTables(unsigned polynomial) {
  CrcTables tables{};
  for (unsigned byte = 0; byte < 256; byte++) {
    unsigned value = byte << 8;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; bit++) value = (value << 1) ^ (value & 0x8000 ? polynomial : 0);
      table[byte] = static_cast<uint16_t>(value);
    }
  }
  return tables;
}

// An 8-bit check is a 16-bit one whose low byte stays empty.
bool passesCheck(const CrcTables& tables, const uint8_t* bytes, const uint8_t* end) {
  unsigned crc = 0;
  for (; end - bytes >= 8; bytes += 8) {
    crc = tables[7][bytes[0] ^ (crc >> 8)] ^ tables[6][bytes[1] ^ (crc & 0xff)];
    for (int i = 2; i < 8; i++) crc ^= tables[7 - i][bytes[i]];
  }
  for (; bytes < end; bytes++) crc = ((crc << 8) & 0xffff) ^ tables[0][*bytes ^ (crc >> 8)];
  return crc == 0;
}

const CrcTables kHeaderCrc = crcTables(0x0700), kFrameCrc = crcTables(0x8005);

struct FrameHeader {
  FrameRange frames;
  int assignment;
};

std::optional<FrameHeader> readHeader(BitReader& bits, const FlacTarget& target) {
  const uint8_t* const start = bits.nextByte();
  if (bits.take(15) != 0x7ffc) return std::nullopt;
  const bool countsSamples = bits.take(1);
  const int sizeCode = bits.take(4), rateCode = bits.take(4), assignment = bits.take(4);
  bits.take(4);
  int byteCount = 0;
  while (byteCount < 8 && bits.take(1)) byteCount++;
  if (byteCount == 1 || byteCount == 8 || sizeCode == 0) return std::nullopt;
  int64_t number = bits.take(7 - byteCount);
  for (int i = 1; i < byteCount; i++) number = number << 6 | (bits.take(8) & 63);
  int64_t count = sizeCode >= 8 ? 1 << sizeCode : sizeCode == 1 ? 192 : 144 << sizeCode;
  if (sizeCode == 6 || sizeCode == 7) count = bits.take(8 * (sizeCode - 5)) + 1;
  bits.take(rateCode == 12 ? 16 : rateCode > 12 ? 24 : 8);
  const size_t channelCount = assignment < 8 ? assignment + 1 : assignment <= kMidSide ? 2 : 0;
  if (channelCount != target.planes.size() || bits.isOverrun() ||
      !passesCheck(kHeaderCrc, start, bits.nextByte())) {
    return std::nullopt;
  }
  const int64_t first =
      number * (countsSamples || target.usualFrames == 0 ? 1 : target.usualFrames);
  return FrameHeader{{first, first + count}, assignment};
}

bool readResiduals(BitReader& outer, int64_t* samples, int count, int order) {
  BitReader bits = outer;  // A copy can live in registers.
  const int parameterBits = 4 + bits.take(2), partitionOrder = bits.take(4);
  const int partitionFrames = count >> partitionOrder;
  if (parameterBits > 5 || partitionFrames << partitionOrder != count || partitionFrames < order) {
    return false;
  }
  for (int i = order, end = partitionFrames; end <= count; end += partitionFrames) {
    const int parameter = bits.take(parameterBits);
    if (parameter == (1 << parameterBits) - 1) {
      for (const int width = bits.take(5); i < end; i++) samples[i] = bits.takeSigned(width);
    }
    for (; i < end; i++) {
      const uint32_t folded = bits.takeRice(parameter);
      samples[i] = static_cast<int32_t>((folded >> 1) ^ (0 - (folded & 1)));
    }
    if (bits.isOverrun()) return false;
  }
  outer = bits;
  return true;
}

// Unsigned, so that the sums of a damaged frame wrap round rather than overflow. The newest sample
// is added last, which lets the rest of a sum start before it is known.
template <int kOrder>
void predict(int64_t* samples, int count, int order, const int64_t* weights, int shift) {
  std::array<uint64_t, kOrder> factors;
  std::copy_n(weights, kOrder, factors.begin());
  for (int i = order; i < count; i++) {
    uint64_t sum = 0;
    for (int back = kOrder; back > 0; back--) sum += factors[back - 1] * samples[i - back];
    samples[i] = static_cast<int64_t>(static_cast<uint64_t>(static_cast<int64_t>(sum) >> shift) +
                                      samples[i]);
  }
}

// `samples` must have kMaxOrder readable values before it.
bool readSubframe(BitReader& bits, int64_t* samples, int count, int sampleBits) {
  const int type = bits.take(7);
  const uint32_t wastedBits = bits.take(1) ? bits.takeRice(0) + 1 : 0;
  const bool isLinear = type >= 32 && type < 64, isFixed = type >= 8 && type <= 12;
  const int order = isLinear ? type - 31 : isFixed ? type - 8 : type == 0 ? 1 : count;
  if (wastedBits >= static_cast<uint32_t>(sampleBits) || order > count) return false;
  if (type > 1 && !isLinear && !isFixed) return false;
  for (int i = 0; i < order; i++) samples[i] = bits.takeSigned(sampleBits - wastedBits);
  if (type == 0) std::fill_n(samples, count, samples[0]);
  if (type > 1) {
    const int precision = isLinear ? bits.take(4) + 1 : 0, shift = isLinear ? bits.take(5) : 0;
    std::array<int64_t, kMaxOrder> weights{};
    for (int i = 0; i < order; i++)
      weights[i] = isLinear ? bits.takeSigned(precision) : kFixedWeights[order][i];
    if (!readResiduals(bits, samples, count, order)) return false;
    const auto filter = order <= 2    ? predict<2>
                        : order <= 4  ? predict<4>
                        : order <= 6  ? predict<6>
                        : order <= 8  ? predict<8>
                        : order <= 12 ? predict<12>
                                      : predict<kMaxOrder>;
    filter(samples, count, order, weights.data(), shift);
  }
  for (int i = 0; wastedBits > 0 && i < count; i++) {
    samples[i] = static_cast<int64_t>(static_cast<uint64_t>(samples[i]) << wastedBits);
  }
  return !bits.isOverrun();
}

void restoreStereo(int64_t* first, int64_t* second, int count, int assignment) {
  for (int i = 0; i < count; i++) {
    const uint64_t a = first[i], b = second[i];
    const uint64_t half = second[i] >> 1;
    first[i] = assignment == kLeftSide ? a : assignment == kSideRight ? a + b : a + b - half;
    second[i] = assignment == kLeftSide ? a - b : assignment == kSideRight ? b : a - half;
  }
}

class FrameDecoder {
 public:
  explicit FrameDecoder(const FlacTarget& target) : target_(target) {}

  // Returns false if the frame is damaged.
  bool decode(BitReader& bits, const FrameHeader& header, const uint8_t* start) {
    const int count = static_cast<int>(header.frames.count());
    const int channelCount = static_cast<int>(target_.planes.size());
    samples_.resize(kMaxOrder + static_cast<size_t>(count) * channelCount);
    const auto planeOf = [&](int channel) { return &samples_[kMaxOrder + channel * count]; };
    const int side = header.assignment < kLeftSide ? -1 : header.assignment != kSideRight;
    for (int channel = 0; channel < channelCount; channel++) {
      if (!readSubframe(bits, planeOf(channel), count, target_.bits + (channel == side)))
        return false;
    }
    bits.alignToByte();
    bits.take(16);
    if (bits.isOverrun() || !passesCheck(kFrameCrc, start, bits.nextByte())) return false;
    if (side >= 0) restoreStereo(planeOf(0), planeOf(1), count, header.assignment);

    const FrameRange kept = header.frames.within(target_.frames);
    const int shift = 32 - target_.bits;
    for (int channel = 0; !kept.empty() && channel < channelCount; channel++) {
      const int64_t* const from = planeOf(channel) + (kept.first - header.frames.first);
      int32_t* const to = target_.planes[channel] + (kept.first - target_.frames.first);
      for (int64_t i = 0; i < kept.count(); i++) {
        to[i] = static_cast<int32_t>(static_cast<uint32_t>(from[i]) << shift);
      }
    }
    return true;
  }

 private:
  const FlacTarget& target_;
  std::vector<int64_t> samples_;
};

}  // namespace

int64_t decodeFlacFrames(const uint8_t* bytes, size_t byteCount, const FlacTarget& target) {
  FrameDecoder decoder(target);
  const uint8_t* const end = bytes + byteCount;
  int64_t filledCount = 0, filledEnd = target.frames.first;
  for (const uint8_t* at = bytes; at < end && filledEnd < target.frames.end;) {
    at = static_cast<const uint8_t*>(std::memchr(at, 0xff, end - at));
    if (!at) break;
    BitReader bits(at, end);
    const auto header = readHeader(bits, target);
    const FrameRange fresh =
        header ? header->frames.within({filledEnd, target.frames.end}) : FrameRange{};
    if (fresh.empty() || !decoder.decode(bits, *header, at)) {
      at++;
      continue;
    }
    filledCount += fresh.count();
    filledEnd = fresh.end;
    at = bits.nextByte();
  }
  return filledCount;
}

}  // namespace qrt
