/** Places in a stream from which its packets can be followed, noted as it is scanned. */
export interface Landmarks {
  readonly offsets: number[];
  /** The frame that each offset stands for. */
  readonly frames: number[];
}

/** Few enough to copy for each block, and near enough that little is read in vain. */
const SPACING_FRAMES = 1 << 16;

export const noLandmarks = (): Landmarks => ({ offsets: [], frames: [] });

/** Notes this place if one is due, or if it cannot be reached from the last. */
export function noteLandmark(
  { offsets, frames }: Landmarks,
  offset: number,
  frame: number,
  isAfterGap: boolean,
): void {
  const last = frames[frames.length - 1];
  if (last !== undefined && !isAfterGap && frame - last < SPACING_FRAMES) return;
  offsets.push(offset);
  frames.push(frame);
}

/** The last landmark at or before `frame`, or else the first. */
export function landmarkBefore(landmarks: Landmarks, frame: number): Stretch {
  return stretchesOver(landmarks, frame, frame).next().value;
}

export interface Stretch {
  readonly offset: number;
  readonly firstFrame: number;
  /** Those of the next landmark. After the last they are infinite. */
  readonly endOffset: number;
  readonly endFrame: number;
}

/** The stretches between landmarks that hold the frames from `from` up to `to`. */
export function* stretchesOver(
  { offsets, frames }: Landmarks,
  from: number,
  to: number,
): Generator<Stretch> {
  const first = Math.max(
    0,
    frames.findLastIndex((frame) => frame <= from),
  );
  for (let place = first; place === first || (frames[place] ?? to) < to; place++) {
    yield {
      offset: offsets[place] ?? 0,
      firstFrame: frames[place] ?? 0,
      endOffset: offsets[place + 1] ?? Infinity,
      endFrame: frames[place + 1] ?? Infinity,
    };
  }
}
