import type { Note, SoundFacts } from '../score.ts';
import type { Line } from '../script.ts';
import type { Playnote } from '../statements.ts';
import type { Clock } from '../tempo.ts';

/**
 * A note while it is resolved. An edit copies every note whose line it moves, and V8 copies a
 * class's fields without boxing each number anew, as it would for an object literal.
 */
export class PlacedNote implements Note {
  line: Line;
  written: Playnote;
  fit?: number;
  clock: Clock;
  soundKey: string;
  sound: SoundFacts;
  track: number;
  offsetSeconds: number;
  atSeconds: number;
  lengthSeconds: number;
  skipSeconds: number;
  endSeconds: number;
  startFrame: number;
  frameCount: number;
  fate: Note['fate'];
  displacedByLine?: number;

  constructor(line: Line, note: Omit<Note, 'line'>) {
    this.line = line;
    this.written = note.written;
    this.fit = note.fit;
    this.clock = note.clock;
    this.soundKey = note.soundKey;
    this.sound = note.sound;
    this.track = note.track;
    this.offsetSeconds = note.offsetSeconds;
    this.atSeconds = note.atSeconds;
    this.lengthSeconds = note.lengthSeconds;
    this.skipSeconds = note.skipSeconds;
    this.endSeconds = note.endSeconds;
    this.startFrame = note.startFrame;
    this.frameCount = note.frameCount;
    this.fate = note.fate;
    this.displacedByLine = note.displacedByLine;
  }
}
