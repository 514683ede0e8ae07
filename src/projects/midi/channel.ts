/** One MIDI channel, played through as a synthesizer would. Several tracks may share it. */
import { putLast, type Timed } from './timed.ts';

export interface Change extends Timed {
  readonly value: number;
}

export interface MidiNote extends Timed {
  readonly track: number;
  readonly key: number;
  readonly velocity: number;
  endTick: number;
}

export const VOLUME = 7;
const [DATA, PAN, EXPRESSION, FINE_DATA, PEDAL] = [6, 10, 11, 38, 64];
const [NRPN_LOW, NRPN_HIGH, RPN_LOW, RPN_HIGH] = [98, 99, 100, 101];
const [SOUND_OFF, RESET, NOTES_OFF] = [120, 121, 123];
const NO_PARAMETER = 127;
const DRUM_CHANNEL = 9;

/** Of a velocity, a volume or an expression. */
export const gainOf = (value: number): number => (value / 127) ** 2;

function change(list: Change[], tick: number, value: number): void {
  if (list.at(-1)?.value !== value) putLast(list, { tick, value });
}

export class Channel {
  readonly notes: MidiNote[] = [];
  /** In semitones. */
  readonly bends: Change[] = [{ tick: 0, value: 0 }];
  readonly gains: Change[];
  /** As the language has it: 1 is left. */
  readonly pans: Change[] = [{ tick: 0, value: 0.5 }];
  private readonly pressed = new Map<number, MidiNote[]>();
  private sustained: MidiNote[] = [];
  private isPedalDown = false;
  private expression = 127;
  private wheel = 0;
  private range = { semitones: 2, cents: 0 };
  private parameter = { high: NO_PARAMETER, low: NO_PARAMETER };

  /** `number` is counted from 0. */
  constructor(
    readonly number: number,
    private volume: number,
  ) {
    this.gains = [{ tick: 0, value: gainOf(volume) }];
  }

  get isDrums(): boolean {
    return this.number === DRUM_CHANNEL;
  }

  press(tick: number, track: number, key: number, velocity: number): void {
    const note = { tick, track, key, velocity, endTick: tick };
    this.notes.push(note);
    if (!this.pressed.get(key)?.push(note)) this.pressed.set(key, [note]);
  }

  /** Of notes that overlap on one key, the track's oldest ends first. */
  release(tick: number, track: number, key: number): void {
    const notes = this.pressed.get(key) ?? [];
    const own = notes.findIndex((note) => note.track === track);
    this.letGo(tick, notes.splice(Math.max(0, own), 1));
  }

  /** `wheel` runs from −1 to 1. */
  bend(tick: number, wheel = this.wheel): void {
    this.wheel = wheel;
    change(this.bends, tick, wheel * (this.range.semitones + this.range.cents / 100));
  }

  /** False for a controller that a script has nothing for. */
  control(tick: number, controller: number, value: number): boolean {
    if (controller === VOLUME) this.volume = value;
    else if (controller === EXPRESSION) this.expression = value;
    // 0 and 1 are both hard left, which makes 64 the centre.
    else if (controller === PAN) change(this.pans, tick, 1 - Math.max(0, value - 1) / 126);
    else if (controller === PEDAL) this.setPedal(tick, value >= 64);
    else if (controller === RPN_HIGH) this.parameter.high = value;
    else if (controller === RPN_LOW) this.parameter.low = value;
    else if (controller === NRPN_HIGH || controller === NRPN_LOW) this.forgetParameter();
    else if (controller === DATA || controller === FINE_DATA) {
      if (this.parameter.high !== 0 || this.parameter.low !== 0) return false;
      if (controller === DATA) this.range = { semitones: value, cents: 0 };
      else this.range.cents = value;
      this.bend(tick);
    } else if (controller === SOUND_OFF) this.silence(tick);
    else if (controller === RESET) this.reset(tick);
    // The changes of mode, which come after it, also release every key.
    else if (controller >= NOTES_OFF) this.releaseAll(tick);
    else return false;
    change(this.gains, tick, gainOf(this.volume) * gainOf(this.expression));
    return true;
  }

  /** Ends every note, and gives the count of those whose keys were still down. */
  silence(tick: number): number {
    const count = this.releaseAll(tick);
    this.endSustained(tick);
    return count;
  }

  private reset(tick: number): void {
    this.expression = 127;
    this.forgetParameter();
    this.bend(tick, 0);
    this.setPedal(tick, false);
  }

  private forgetParameter(): void {
    this.parameter = { high: NO_PARAMETER, low: NO_PARAMETER };
  }

  private releaseAll(tick: number): number {
    const notes = [...this.pressed.values()].flat();
    this.pressed.clear();
    this.letGo(tick, notes);
    return notes.length;
  }

  private letGo(tick: number, notes: readonly MidiNote[]): void {
    for (const note of notes) this.sustained.push(note);
    if (!this.isPedalDown) this.endSustained(tick);
  }

  private setPedal(tick: number, isDown: boolean): void {
    this.isPedalDown = isDown;
    if (!isDown) this.endSustained(tick);
  }

  private endSustained(tick: number): void {
    for (const note of this.sustained) note.endTick = tick;
    this.sustained = [];
  }
}
