/** The things that can be played: the mix, one soundfile, or one note. */
import { Mix } from '../../engine/mix/mix.ts';
import type { PlaySubject } from '../../ipc/state.ts';
import { ScriptBuilder } from '../../score/builder.ts';
import { parseScript } from '../../score/script.ts';
import { levelsOf, UNITY } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { QrtError } from '../../system/errors.ts';
import type { Driver } from './driver.ts';
import type { Playable } from './transport.ts';

export async function soundfileInRow(driver: Driver, number: number): Promise<Soundfile> {
  const { score, sounds } = await driver.draft();
  const path = score.setup.sounds.get(number)?.key;
  const sound = path ? sounds.get(path) : undefined;
  if (!path || !sound) throw new QrtError(`sound ${number} has no file`);
  return driver.sounds.audible(path);
}

/** One note in its place in time, through its faders, whatever is muted or off. */
export async function noteAlone(driver: Driver, line: number): Promise<{ mix: Mix; from: number }> {
  const mix = await driver.lineAlone(line);
  const { notes, setup, trackCount } = mix.score;
  const [note] = notes;
  if (!note) throw new QrtError(`line ${line} has no note that sounds`);
  const { sounds, tracks, output } = levelsOf(setup, trackCount);
  const levels = {
    sounds: sounds.map((_, index) => setup.sounds.get(index + 1)?.gain ?? 1),
    tracks: tracks.map((_, index) => setup.trackControls.get(index + 1) ?? UNITY),
    output,
  };
  return { mix: mix.withLevels(levels), from: note.atSeconds };
}

export async function playableFor(
  driver: Driver,
  subject: PlaySubject,
  startAt?: number,
): Promise<Playable> {
  if (subject.kind === 'mix') {
    return { subject, startAt, mix: await driver.sounding(), name: 'the mix' };
  }
  if (subject.kind === 'note') {
    const { mix, from } = await noteAlone(driver, subject.line);
    const isInside = startAt !== undefined && startAt > from && startAt < mix.seconds;
    return { subject, mix, name: `line ${subject.line}`, startAt: isInside ? startAt : from };
  }
  const name = `sound ${subject.number}`;
  const mix = mixOfSound(await soundfileInRow(driver, subject.number), name);
  return { subject, name, mix, startAt };
}

export function mixOfSound(sound: Soundfile, name: string): Mix {
  const builder = new ScriptBuilder();
  builder.playnote({ snd: builder.sound('sound') });
  return new Mix(name, parseScript(builder.toString()), new Map([['sound', sound]]));
}
