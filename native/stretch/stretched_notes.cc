#include "stretch/stretched_notes.h"

#include "resample/resampler.h"
#include "stretch/vocoder.h"

namespace qrt {

// One note's stretched source, of which a moving part is kept.
class StretchedNotes::Stream {
 public:
  explicit Stream(const Note& note)
      : inputs_(inputsOf(*note.excerpt.input)),
        input_(inputs_[0]),
        pairs_(inputs_.size(), note.excerpt),
        excerpt_(pairs_[0]),
        identity_(identityOf(note)),
        stretch_(note.stretch),
        pitchMark_(pitchMarkOf(note)),
        hopFrames_(input_.windowFrames / Vocoder::kHopsPerWindow),
        vocoder_(stretch_, input_.windowFrames, pairs_.size()),
        samples_(kSides * pairs_.size()) {
    for (size_t pair = 0; pair < pairs_.size(); pair++) pairs_[pair].input = &inputs_[pair];
    startAt(0);
  }

  bool plays(const Note& note) const {
    const Input& input = *note.excerpt.input;
    return identity_ == identityOf(note) && stretch_ == note.stretch &&
           pitchMark_ == pitchMarkOf(note) && excerpt_.sourceFrame == note.excerpt.sourceFrame &&
           excerpt_.loopFrames == note.excerpt.loopFrames &&
           excerpt_.seamFrames == note.excerpt.seamFrames &&
           excerpt_.reversed == note.excerpt.reversed &&
           (input_.ringChannel < 0) == (input.ringChannel < 0) &&
           (input.ringChannel >= 0 || input_.weights == input.weights) &&
           input_.windowFrames == input.windowFrames &&
           input_.source->layout() == input.source->layout();
  }

  // Nothing before `keptFrame` will be needed again.
  void load(const Note& note, FrameRange frames, int64_t keptFrame, const StretchedNotes& owner,
            SourceWindow& window) {
    const std::lock_guard lock(mutex_);
    // An edited plan opens its files afresh, which matters if one has been replaced.
    for (Input& each : inputs_) {
      if (each.source != note.excerpt.input->source) each.source = note.excerpt.input->source;
    }
    const bool isAtOnce = owner.joining_ == Joining::kAtOnce;
    const bool isLost = frames.first < firstFrame_ && firstFrame_ > startOfWindow(kFirstHop);
    if (isLost || (isAtOnce && frames.first > startOfWindow(nextHop_) + input_.windowFrames)) {
      startAt(isAtOnce ? frames.first : 0);
    }
    while (startOfWindow(nextHop_) < frames.end && !(owner.isCancelled_ && *owner.isCancelled_)) {
      addHop(keptFrame);
    }
    const FrameRange kept{firstFrame_, firstFrame_ + static_cast<int64_t>(samples_[0].size())};
    const int channel = note.excerpt.input->ringChannel;
    const auto side = [&](int index) { return samples_[channel < 0 ? index : channel].data(); };
    window.copy({side(0), side(1)}, kept, frames, note.excerpt.input->isMono());
  }

  // The end of the latest part of the mix that it has served; guarded by the owner's mutex.
  int64_t mixEnd = 0;

 private:
  // The earliest window that reaches frame 0.
  static constexpr int64_t kFirstHop = 1 - Vocoder::kHopsPerWindow / 2;

  // The notes that stand for the channels of a ring share a stream, which has them all.
  static std::vector<Input> inputsOf(const Input& input) {
    if (input.ringChannel < 0) return {input};
    const size_t channelCount = input.weights[0].size();
    std::vector<Input> inputs((channelCount + 1) / kSides, input);
    for (size_t channel = 0; channel < kSides * inputs.size(); channel++) {
      auto& weights = inputs[channel / kSides].weights[channel % kSides];
      weights.assign(channelCount, 0);
      if (channel < channelCount) weights[channel] = 1;
    }
    return inputs;
  }

  static Note::Identity identityOf(const Note& note) {
    Note::Identity identity = note.identity();
    if (note.excerpt.input->ringChannel >= 0) std::get<3>(identity) = -1;
    return identity;
  }

  // Another pitch reads elsewhere in the source, and so needs a stream of its own.
  static double pitchMarkOf(const Note& note) { return note.pitch.positionAt(int64_t{1} << 31); }

  int64_t startOfWindow(int64_t hop) const { return hop * hopFrames_ - input_.windowFrames / 2; }

  void startAt(int64_t frame) {
    nextHop_ = std::max<int64_t>(0, frame) / hopFrames_ + kFirstHop;
    firstFrame_ = startOfWindow(nextHop_);
    for (auto& side : samples_) side.clear();
    vocoder_.forget();
  }

  void addHop(int64_t keptFrame) {
    const int64_t start = startOfWindow(nextHop_), end = start + input_.windowFrames;
    const int64_t spent = std::min(keptFrame, start) - firstFrame_;
    for (auto& side : samples_) side.resize(end - firstFrame_);
    // Only once half is spent, so that each sample is moved but once or twice.
    if (2 * spent > end - firstFrame_) {
      for (auto& side : samples_) side.erase(side.begin(), side.begin() + spent);
      firstFrame_ += spent;
    }
    std::vector<float*> channels;
    for (auto& side : samples_) {
      if (end > keptFrame) channels.push_back(&side[start - firstFrame_]);
    }
    vocoder_.addWindow(pairs_, nextHop_ * hopFrames_, channels);
    nextHop_++;
  }

  std::vector<Input> inputs_;
  const Input& input_;
  Pairs pairs_;
  const Excerpt& excerpt_;
  const Note::Identity identity_;
  const double stretch_;
  const double pitchMark_;
  const int hopFrames_;

  std::mutex mutex_;
  Vocoder vocoder_;
  int64_t nextHop_ = 0;
  int64_t firstFrame_ = 0;
  std::vector<SideBuffers::value_type> samples_;
};

StretchedNotes::StretchedNotes(Joining joining, const std::atomic<bool>* isCancelled)
    : joining_(joining), isCancelled_(isCancelled) {}

StretchedNotes::~StretchedNotes() = default;

void StretchedNotes::load(const Note& note, Quality quality, FrameRange mixFrames,
                          FrameRange frames, SourceWindow& window) {
  // No filter that the note will ever use reaches further back than this.
  const int64_t earliest =
      std::max<int64_t>(0, std::min(earliestMixFrame_.load(), mixFrames.first) - note.frames.first);
  const int64_t keptFrame =
      static_cast<int64_t>(note.pitch.positionAt(earliest)) -
      Resampler::reachOf(note.pitch, quality, {earliest, note.frames.count()});
  streamOf(note, mixFrames.end)->load(note, frames, keptFrame, *this, window);
}

void StretchedNotes::moveTo(int64_t mixFrame) {
  const std::lock_guard lock(mutex_);
  const bool isGoingBack = earliestMixFrame_.exchange(mixFrame) > mixFrame;
  streams_.remove_if([&](const auto& stream) { return isGoingBack || stream->mixEnd < mixFrame; });
}

std::shared_ptr<StretchedNotes::Stream> StretchedNotes::streamOf(const Note& note, int64_t mixEnd) {
  const std::lock_guard lock(mutex_);
  auto found = std::find_if(streams_.begin(), streams_.end(),
                            [&](const auto& stream) { return stream->plays(note); });
  if (found == streams_.end()) found = streams_.insert(found, std::make_shared<Stream>(note));
  (*found)->mixEnd = std::max((*found)->mixEnd, mixEnd);
  return *found;
}

}  // namespace qrt
