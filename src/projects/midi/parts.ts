/** Sorts a file's events into parts: the notes of one track on one channel. */
import type { MidiEvent } from 'midi-file';
import { countOf, listOf, withThousands } from '../../score/literals.ts';
import { Channel, type MidiNote, VOLUME } from './channel.ts';
import { eventName } from './names.ts';
import type { MidiFile } from './read-file.ts';

export interface Part {
  readonly name: string;
  readonly channel: Channel;
  /** In order of time, and never empty. */
  readonly notes: readonly MidiNote[];
}

const GENERAL_MIDI_VOLUME = 100;

/** False if the channel has no use for the event. */
function play(channel: Channel, tick: number, track: number, event: MidiEvent): boolean {
  if (event.type === 'controller') return channel.control(tick, event.controllerType, event.value);
  if (event.type === 'noteOn') channel.press(tick, track, event.noteNumber, event.velocity);
  else if (event.type === 'noteOff') channel.release(tick, track, event.noteNumber);
  else if (event.type === 'pitchBend' && !channel.isDrums) channel.bend(tick, event.value / 8192);
  else return false;
  return true;
}

function playChannels({ events }: MidiFile, report: Set<string>): Channel[] {
  // The usual starting volume matters only for the balance with channels that set theirs.
  const hasVolumes = events.some(
    ({ event }) => event.type === 'controller' && event.controllerType === VOLUME,
  );
  const channels = new Map<number, Channel>();
  const portsByTrack = new Map<number, number>();
  const unused = new Map<string, number>();
  for (const { tick, track, event } of events) {
    if (event.type === 'portPrefix') portsByTrack.set(track, event.port);
    if ('channel' in event) {
      const key = 256 * (portsByTrack.get(track) ?? 0) + event.channel;
      const channel =
        channels.get(key) ?? new Channel(event.channel, hasVolumes ? GENERAL_MIDI_VOLUME : 127);
      channels.set(key, channel);
      if (play(channel, tick, track, event)) continue;
    }
    const name = eventName(event);
    if (name) unused.set(name, (unused.get(name) ?? 0) + 1);
  }

  let unended = 0;
  for (const channel of channels.values()) {
    const count = channel.silence(events.at(-1)?.tick ?? 0);
    if (!channel.isDrums) unended += count;
  }
  if (unended > 0) report.add(`The song’s end stops ${countOf(unended, 'note')} with no note-off.`);
  const kinds = [...unused].map(([name, count]) => `${name} (${withThousands(count)})`);
  if (kinds.length > 0) report.add(`These events are left out: ${listOf(kinds, Infinity)}.`);
  return [...channels.values()];
}

export function partsOf(file: MidiFile, report: Set<string>): Part[] {
  const found = playChannels(file, report).flatMap((channel) => {
    const notesByTrack = new Map<number, MidiNote[]>();
    for (const note of channel.notes) {
      if (!notesByTrack.get(note.track)?.push(note)) notesByTrack.set(note.track, [note]);
    }
    return [...notesByTrack].map(([track, notes]) => ({ track, channel, notes }));
  });

  const names = new Map<number, string>();
  // The name of a type 0 file's one track is the song's title.
  for (const type of file.format === 0 ? [] : ['trackName', 'instrumentName']) {
    for (const { track, event } of file.events) {
      const isName = event.type === type && 'text' in event;
      if (isName && !names.get(track)) names.set(track, event.text);
    }
  }
  const channelCounts = new Map<number, number>();
  for (const { track } of found) channelCounts.set(track, (channelCounts.get(track) ?? 0) + 1);

  return found
    .sort((a, b) => a.track - b.track || a.channel.number - b.channel.number)
    .map(({ track, channel, notes }) => {
      const own = names.get(track);
      const ofChannel = channel.isDrums ? 'Drums' : `Channel ${channel.number + 1}`;
      const name = own && channelCounts.get(track) !== 1 ? `${own}: ${ofChannel}` : own;
      return { name: name || ofChannel, channel, notes };
    });
}
