#include "bindings/fields.h"

#include "bindings/blocks.h"
#include "plan/plan.h"

namespace qrt::bindings {

SampleFormat readSampleFormat(const Fields& format) {
  const std::string name = format.text("coding");
  const int byteCount = format.integer("byteCount", 1, 8);
  const auto as = [&](SampleCoding coding) {
    return SampleFormat{coding, byteCount, format.flag("bigEndian")};
  };
  if (name == "signed") return as(SampleCoding::kSigned);
  if (name == "unsigned" && byteCount <= 4) return as(SampleCoding::kUnsigned);
  if (name == "float" && byteCount % 4 == 0) return as(SampleCoding::kFloat);
  if (name == "alaw" && byteCount == 1) return as(SampleCoding::kALaw);
  if (name == "mulaw" && byteCount == 1) return as(SampleCoding::kMuLaw);
  throw Napi::RangeError::New(format.env(), "there is no such sample format");
}

SourceLayout readSourceLayout(const Fields& layout) {
  SourceLayout result{layout.text("path"), layout.count("dataOffset"), layout.count("frameCount"),
                      layout.integer("channelCount", 1, kMaxChannels),
                      readSampleFormat(layout.fields("format"))};
  if (layout.get("blockFrames").IsUndefined()) return result;
  result.blockFrames = layout.integer("blockFrames", 1, 1 << 24);
  result.supply = blockSupplyOf(layout.env());
  return result;
}

}  // namespace qrt::bindings
