import type { Point } from '../../score/curve.ts';
import type { Filter } from '../../score/effects.ts';
import type { Envelope } from '../../score/envelopes.ts';
import type { ChannelWeights } from '../../score/score.ts';
import { FADE_SHAPES, FILTER_KINDS } from '../../score/vocabulary.ts';
import type {
  Columns,
  NativeArrangement,
  NativeInput,
  NoteRow,
  SourceLayout,
} from '../../system/addon-types.ts';

/** The native mixer numbers the sides in this order. */
const SIDES = ['both', 'left', 'right'] as const;

const FILTERS = [...FILTER_KINDS, 'peak'];

/** Holds a value where the filters' arithmetic is sound. What lies beyond sounds no different. */
const within = (value: number, most: number): number => Math.min(most, Math.max(1 / most, value));

/** Long enough to tell the partials of a low chord apart. */
const VOCODER_WINDOW_SECONDS = 0.09;

/** Sound 1 from its start, on track 1, with nothing done to it. */
export const PLAIN_NOTE = {
  sound: 0,
  track: 0,
  startFrame: 0,
  sourceFrame: 0,
  reversed: 0,
  leftGain: 1,
  rightGain: 1,
  stretch: 1,
  azimuthCurve: -1,
  loopFrames: 0,
  seamFrames: 0,
  send: 0,
} as const satisfies Partial<NoteRow>;

class Table<Field extends string> {
  private columns: Float64Array[];
  private rowCount = 0;

  constructor(private readonly fields: readonly Field[]) {
    this.columns = fields.map(() => new Float64Array(16));
  }

  /** Takes a value for each field, in their order, and gives the row's index. */
  add(...row: number[]): number {
    if (this.rowCount === this.columns[0]?.length) {
      this.columns = this.columns.map((old) => {
        const column = new Float64Array(2 * old.length);
        column.set(old);
        return column;
      });
    }
    for (let at = 0; at < row.length; at++)
      (this.columns[at] as Float64Array)[this.rowCount] = row[at] as number;
    return this.rowCount++;
  }

  toColumns(): Columns<Record<Field, number>> {
    return Object.fromEntries(
      this.columns.map((column, at) => [this.fields[at], column.subarray(0, this.rowCount)]),
    );
  }
}

/** Gathers notes and curves into the columns that the addon takes. Curves come in seconds. */
export class ArrangementBuilder {
  private readonly sourceIndices = new Map<SourceLayout, number>();
  private readonly inputs: NativeInput[] = [];
  private readonly notes = new Table<keyof NoteRow>([
    'input',
    'sound',
    'track',
    'startFrame',
    'frameCount',
    'sourceFrame',
    'reversed',
    'leftGain',
    'rightGain',
    'pitchCurve',
    'stretch',
    'azimuthCurve',
    'loopFrames',
    'seamFrames',
    'send',
  ]);
  private readonly filters = new Table(['note', 'kind', 'curve', 'q', 'gain']);
  private readonly envelopes = new Table(['note', 'curve', 'side', 'shape']);
  private readonly trackCurves = new Table(['track', 'curve']);
  private readonly curves = new Table(['pointCount']);
  private readonly points = new Table(['frame', 'value']);

  /** Notes that follow each other often have the same envelopes, which then share their curves. */
  private latest: { envelopes: readonly Envelope[]; curves: number[] } | undefined;

  constructor(private readonly rate: number) {}

  addInput(
    { layout, rate }: { layout: SourceLayout; rate: number },
    { left, right }: ChannelWeights,
    [leftChannel, rightChannel]: readonly [number, number],
    ringChannel = -1,
  ): number {
    const source = this.sourceIndices.get(layout) ?? this.sourceIndices.size;
    this.sourceIndices.set(layout, source);
    const windowBits = Math.round(Math.log2(rate * VOCODER_WINDOW_SECONDS));
    return (
      this.inputs.push({
        source,
        left,
        right,
        leftChannel,
        rightChannel,
        windowBits,
        ringChannel,
      }) - 1
    );
  }

  addCurve(points: readonly Point[]): number {
    for (const { time, value } of points) {
      // A step meant for a frame must not miss it by an error of rounding.
      const frame = time * this.rate;
      const nearest = Math.round(frame);
      this.points.add(Math.abs(frame - nearest) < 1e-6 ? nearest : frame, value);
    }
    return this.curves.add(points.length);
  }

  addNote(
    row: NoteRow,
    envelopes: readonly Envelope[] = [],
    filters: readonly Filter[] = [],
  ): void {
    const note = this.notes.add(
      row.input,
      row.sound,
      row.track,
      row.startFrame,
      row.frameCount,
      row.sourceFrame,
      row.reversed,
      row.leftGain,
      row.rightGain,
      row.pitchCurve,
      row.stretch,
      row.azimuthCurve,
      row.loopFrames,
      row.seamFrames,
      row.send,
    );
    for (const { kind, points, q, gain } of filters) {
      const octaves = points.map(({ time, value }) => ({
        time,
        value: Math.log2(within(value / this.rate, 1e9)),
      }));
      this.filters.add(
        note,
        FILTERS.indexOf(kind),
        this.addCurve(octaves),
        within(q, 1e6),
        within(gain, 1e9),
      );
    }
    if (this.latest?.envelopes !== envelopes)
      this.latest = { envelopes, curves: envelopes.map(({ points }) => this.addCurve(points)) };
    for (let index = 0; index < envelopes.length; index++) {
      const { side, shape } = envelopes[index] as Envelope;
      this.envelopes.add(
        note,
        this.latest.curves[index] as number,
        SIDES.indexOf(side),
        FADE_SHAPES.indexOf(shape),
      );
    }
  }

  addTrackCurve(track: number, points: readonly Point[]): void {
    this.trackCurves.add(track, this.addCurve(points));
  }

  build(
    size: Pick<NativeArrangement, 'channelCount' | 'trackCount' | 'frameCount'>,
    ring: Pick<NativeArrangement, 'speakers' | 'stereoWidth'> = { speakers: [], stereoWidth: 0 },
  ): NativeArrangement {
    return {
      ...size,
      ...ring,
      rate: this.rate,
      ceiling: 0,
      sources: [...this.sourceIndices.keys()],
      inputs: this.inputs,
      notes: this.notes.toColumns(),
      envelopes: this.envelopes.toColumns(),
      filters: this.filters.toColumns(),
      trackCurves: this.trackCurves.toColumns(),
      curves: this.curves.toColumns(),
      points: this.points.toColumns(),
    };
  }
}
