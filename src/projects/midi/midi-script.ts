/** A MIDI file as a script. */
import { ScriptBuilder } from '../../score/builder.ts';
import { freshNames } from '../../score/edit/marks.ts';
import { DEFAULTS, LIMITS } from '../../score/limits.ts';
import { countOf, withThousands } from '../../score/literals.ts';
import { QrtError } from '../../system/errors.ts';
import type { Imported, ImportSource } from '../imported.ts';
import { gainOf } from './channel.ts';
import { clockOf, type TickClock } from './clock.ts';
import { curveOf } from './curves.ts';
import { drumName } from './names.ts';
import { PAN_TOLERANCE, panOf, pitchedNote, rounded } from './note-arguments.ts';
import { type Part, partsOf } from './parts.ts';
import { type MidiFile, readMidiFile } from './read-file.ts';
import { type Instrument, instrumentOf, nearestTo } from './roots.ts';

const GAIN_TOLERANCE = 0.004;

/** Three figures tell any two velocities apart. */
const roundGain = (gain: number): number => Number(gain.toPrecision(3));

class SongWriter {
  readonly script = new ScriptBuilder({ layers: true });
  rowCount = 0;
  readonly counts = { nullRows: 0, outOfRange: 0, outlasting: 0 };

  constructor(
    private readonly clock: TickClock,
    private readonly instruments: readonly Instrument[],
  ) {
    for (const { bpm, ...change } of clock.tempos) this.script.tempo(bpm, change);
  }

  addMarks({ events }: MidiFile, report: Set<string>): void {
    const marks = events.flatMap(({ tick, event }) =>
      event.type === 'marker' || event.type === 'cuePoint' ? { tick, text: event.text } : [],
    );
    const freshName = freshNames([]);
    for (const { tick, text } of marks.slice(0, LIMITS.marks)) {
      this.script.mark(this.clock.place(tick), freshName(text));
    }
    if (marks.length > LIMITS.marks) {
      report.add(`Markers after the first ${withThousands(LIMITS.marks)} are left out.`);
    }
  }

  addPart(part: Part, track: number): void {
    const { clock, counts } = this;
    const { channel, notes } = part;
    const rows = this.addRows(part);
    const movesPan = this.addTrack(part, track);
    for (const note of notes) {
      const { snd, instrument } = rows.get(note.key) as Row;
      // A drum rings out, whenever its key is let go.
      const pitched = channel.isDrums ? undefined : pitchedNote(note, channel, clock, instrument);
      if (pitched?.isOutOfRange) counts.outOfRange++;
      if (pitched?.outlastsSound) counts.outlasting++;
      this.script.playnote({
        snd,
        track,
        at: clock.place(note.tick),
        ...pitched?.written,
        gain: note.velocity < 127 ? roundGain(gainOf(note.velocity)) : undefined,
        pan: movesPan ? panOf(note, channel, clock, pitched?.seconds ?? 0) : undefined,
      });
    }
  }

  /** Gives each key's row. */
  private addRows({ name, channel, notes }: Part): Map<number, Row> {
    const keys = [...new Set(notes.map(({ key }) => key))].sort((a, b) => a - b);
    const rows = new Map<number, Row>();
    let row: Row | undefined;
    for (const key of keys) {
      const instrument = channel.isDrums ? undefined : nearestTo(key, this.instruments);
      if (!row || channel.isDrums || instrument !== row.instrument) {
        this.rowCount = this.script.sound(
          instrument?.path ?? null,
          {},
          channel.isDrums ? drumName(key) : name,
        );
        row = { snd: this.rowCount, instrument };
        if (!instrument) this.counts.nullRows++;
      }
      rows.set(key, row);
    }
    return rows;
  }

  /** What never changes goes on the faders. True if the pan does, and so is left to the notes. */
  private addTrack({ name, channel, notes }: Part, track: number): boolean {
    const { clock, script } = this;
    const span = {
      tick: notes[0]?.tick ?? 0,
      endTick: notes.reduce((end, note) => Math.max(end, note.tick + 1, note.endTick), 0),
    };
    const gains = curveOf(channel.gains, span, clock, GAIN_TOLERANCE);
    const pans = curveOf(channel.pans, span, clock, PAN_TOLERANCE);
    const gain = gains.length > 1 ? 1 : gains[0].value;
    const pan = pans.length > 1 ? 0.5 : pans[0].value;
    const [left, right] = [pan, 1 - pan]
      .map((side) => roundGain(gain * Math.min(1, 2 * side)))
      .map((fader) => (fader === 1 ? undefined : fader));
    script.track(track, { name, left, right });
    if (gains.length > 1) {
      const pairs = gains.flatMap(({ tick, value }) => [clock.place(tick), rounded(value, 4)]);
      script.trackamp(track, pairs);
    }
    return pans.length > 1;
  }
}

interface Row {
  readonly snd: number;
  readonly instrument?: Instrument;
}

function remarksOn({ nullRows, outOfRange, outlasting }: SongWriter['counts']): string[] {
  const remarks: [count: number, text: string][] = [
    [
      outOfRange,
      `The limit of ±${LIMITS.semitones} semitones moves ${countOf(outOfRange, 'note')} by octaves, or narrows a bend.`,
    ],
    [outlasting, `A sound’s end shortens ${countOf(outlasting, 'note')}.`],
    [nullRows, `Choose sounds for ${countOf(nullRows, 'null row')} of the soundfile table.`],
  ];
  return remarks.flatMap(([count, text]) => (count > 0 ? text : []));
}

export function midiScript({ name, bytes, sounds }: ImportSource): Imported {
  const refuse = (cause: string): never => {
    throw new QrtError(`cannot import ${name}: ${cause}`);
  };
  const limit = (count: number, noun: string, most: number): void => {
    if (count > most)
      refuse(`it needs ${countOf(count, noun)}, and the limit is ${withThousands(most)}`);
  };
  const report = new Set<string>();
  const file = readMidiFile(bytes, name);
  const parts = partsOf(file, report);
  const notes = parts.flatMap((part) => part.notes);
  if (notes.length === 0) refuse('it has no notes');
  limit(parts.length, 'track', LIMITS.tracks);
  limit(notes.length, 'note', LIMITS.notes);

  const clock = clockOf(
    file,
    Math.max(DEFAULTS.minRate, ...sounds.map(({ rate }) => rate)),
    report,
  );
  if (notes.some(({ endTick }) => clock.secondsAt(endTick) > LIMITS.mixSeconds)) {
    refuse('it lasts past the limit of 24 hours');
  }
  const writer = new SongWriter(clock, sounds.map(instrumentOf));
  writer.addMarks(file, report);
  for (const [index, part] of parts.entries()) writer.addPart(part, index + 1);
  limit(writer.rowCount, 'row', LIMITS.sounds);
  const script = writer.script.toString();
  return { script, report: [...report, ...remarksOn(writer.counts)] };
}
