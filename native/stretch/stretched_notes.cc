#include "stretch/stretched_notes.h"

#include "resample/resampler.h"
#include "stretch/vocoder.h"

namespace qrt {

// One note's stretched source, of which a moving part is kept.
class StretchedNotes::Stream {
 public:
  explicit Stream(const Note& note)
      : input_(*note.excerpt.input),
        excerpt_{&input_, note.excerpt.sourceFrame, note.excerpt.reversed, note.excerpt.loopFrames,
                 note.excerpt.seamFrames},
        identity_(note.identity()),
        stretch_(note.stretch),
        pitchMark_(pitchMarkOf(note)),
        hopFrames_(input_.windowFrames / Vocoder::kHopsPerWindow),
        vocoder_(stretch_, input_.windowFrames) {
    startAt(0);
  }

  bool plays(const Note& note) const {
    const Input& input = *note.excerpt.input;
    return identity_ == note.identity() && stretch_ == note.stretch &&
           pitchMark_ == pitchMarkOf(note) && excerpt_.sourceFrame == note.excerpt.sourceFrame &&
           excerpt_.loopFrames == note.excerpt.loopFrames &&
           excerpt_.seamFrames == note.excerpt.seamFrames &&
           excerpt_.reversed == note.excerpt.reversed && input_.weights == input.weights &&
           input_.windowFrames == input.windowFrames &&
           input_.source->layout() == input.source->layout();
  }

  // Nothing before `keptFrame` will be needed again.
  void load(const Note& note, FrameRange frames, int64_t keptFrame, const StretchedNotes& owner,
            SourceWindow& window) {
    const std::lock_guard lock(mutex_);
    // An edited plan opens its files afresh, which matters if one has been replaced.
    if (input_.source != note.excerpt.input->source) input_.source = note.excerpt.input->source;
    const bool isAtOnce = owner.joining_ == Joining::kAtOnce;
    const bool isLost = frames.first < firstFrame_ && firstFrame_ > startOfWindow(kFirstHop);
    if (isLost || (isAtOnce && frames.first > startOfWindow(nextHop_) + input_.windowFrames)) {
      startAt(isAtOnce ? frames.first : 0);
    }
    while (startOfWindow(nextHop_) < frames.end && !(owner.isCancelled_ && *owner.isCancelled_)) {
      addHop(keptFrame);
    }
    const FrameRange kept{firstFrame_, firstFrame_ + static_cast<int64_t>(samples_[0].size())};
    window.copy({samples_[0].data(), samples_[1].data()}, kept, frames, input_.isMono());
  }

  // The end of the latest part of the mix that it has served; guarded by the owner's mutex.
  int64_t mixEnd = 0;

 private:
  // The earliest window that reaches frame 0.
  static constexpr int64_t kFirstHop = 1 - Vocoder::kHopsPerWindow / 2;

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
    const auto at = [&](int side) {
      return end <= keptFrame ? nullptr : &samples_[side][start - firstFrame_];
    };
    vocoder_.addWindow(excerpt_, nextHop_ * hopFrames_, at(0), at(1));
    nextHop_++;
  }

  Input input_;
  const Excerpt excerpt_;
  const Note::Identity identity_;
  const double stretch_;
  const double pitchMark_;
  const int hopFrames_;

  std::mutex mutex_;
  Vocoder vocoder_;
  int64_t nextHop_ = 0;
  int64_t firstFrame_ = 0;
  SideBuffers samples_;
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
