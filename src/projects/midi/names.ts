/** General MIDI's words for drum keys and events. */
import type { MidiEvent } from 'midi-file';

const FIRST_DRUM_KEY = 35;
const DRUMS = `Acoustic Bass Drum, Bass Drum 1, Side Stick, Acoustic Snare, Hand Clap,
  Electric Snare, Low Floor Tom, Closed Hi-Hat, High Floor Tom, Pedal Hi-Hat, Low Tom, Open Hi-Hat,
  Low-Mid Tom, Hi-Mid Tom, Crash Cymbal 1, High Tom, Ride Cymbal 1, Chinese Cymbal, Ride Bell,
  Tambourine, Splash Cymbal, Cowbell, Crash Cymbal 2, Vibraslap, Ride Cymbal 2, Hi Bongo, Low Bongo,
  Mute Hi Conga, Open Hi Conga, Low Conga, High Timbale, Low Timbale, High Agogo, Low Agogo, Cabasa,
  Maracas, Short Whistle, Long Whistle, Short Guiro, Long Guiro, Claves, Hi Wood Block,
  Low Wood Block, Mute Cuica, Open Cuica, Mute Triangle, Open Triangle`.split(/,\s+/);

export const drumName = (key: number): string => DRUMS[key - FIRST_DRUM_KEY] ?? `Drum key ${key}`;

const CONTROLLERS: Readonly<Record<number, string>> = {
  0: 'bank select',
  1: 'modulation',
  5: 'portamento',
  6: 'synthesizer parameters',
  32: 'bank select',
  38: 'synthesizer parameters',
  65: 'portamento',
  66: 'sostenuto pedal',
  67: 'soft pedal',
  91: 'reverb send',
  93: 'chorus send',
};

const EVENTS: Partial<Record<MidiEvent['type'], string>> = {
  programChange: 'program changes',
  pitchBend: 'pitch bends of drums',
  noteAftertouch: 'aftertouch',
  channelAftertouch: 'aftertouch',
  sysEx: 'system exclusive',
  endSysEx: 'system exclusive',
  text: 'text',
  copyrightNotice: 'copyright notices',
  lyrics: 'lyrics',
  keySignature: 'key signatures',
  smpteOffset: 'SMPTE offsets',
  sequencerSpecific: 'sequencer data',
  unknownMeta: 'other meta events',
};

/** What to call an event that no channel took; `undefined` if it is used elsewhere or says nothing. */
export function eventName(event: MidiEvent): string | undefined {
  if (event.type !== 'controller') return EVENTS[event.type];
  return CONTROLLERS[event.controllerType] ?? `controller ${event.controllerType}`;
}
