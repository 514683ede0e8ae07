/** Tracks and the master as stereo strips of the mixer. */
import type { Faders } from '../../score/statements.ts';
import type { Track } from '../timeline.ts';
import { BALANCE_PANNER } from './format.ts';
import { type Attributes, element } from './markup.ts';

export const MASTER = 'Master';
const MOST_FADER_GAIN = 10 ** (6 / 20);
const MOST_NAME_CHARACTERS = 48;
const RESERVED_NAMES = [MASTER, 'Monitor', 'Control', 'Click', 'Auditioner', 'Mackie', 'Surround'];

/** What the fader cannot reach, which the regions must make up. */
export const excessOf = ({ left, right }: Faders): number =>
  Math.max(1, Math.abs(left) / MOST_FADER_GAIN, Math.abs(right) / MOST_FADER_GAIN);

/** A strip's name is part of its ports' names, so it must be its own, short, and free of their separators. */
export function routeNamer(): (wanted: string) => string {
  const taken = new Set(RESERVED_NAMES.map((name) => name.toLowerCase()));
  return (wanted) => {
    const stem =
      [...wanted.replace(/[:/\\\p{Cc}]/gu, '-')].slice(0, MOST_NAME_CHARACTERS).join('').trim() ||
      'Track';
    let name = stem;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${stem} ${count}`;
    taken.add(name.toLowerCase());
    return name;
  };
}

/** The master is the one without a playlist. */
export function routeOf(
  {
    name,
    faders,
    isMuted = false,
    isSolo = false,
  }: Pick<Track, 'name' | 'faders' | 'isMuted' | 'isSolo'>,
  { id, order, playlistId }: { id: number; order: number; playlistId?: number },
  nextId: () => number,
): string {
  const control = (name: string, value: number | boolean, more?: Attributes): string =>
    element('Controllable', { name, id: nextId(), value, ...more });
  const io = (direction: string, suffix: string, target?: string): string =>
    element(
      'IO',
      { name, id: nextId(), direction, 'default-type': 'audio' },
      [1, 2].map((port) =>
        element('Port', { type: 'audio', name: `${name}/audio_${suffix} ${port}` }, [
          target && element('Connection', { other: `${target}${port}` }),
        ]),
      ),
    );
  const [left, right] = [Math.abs(faders.left), Math.abs(faders.right)];
  const gain = Math.max(left, right);
  const azimuth = left === right ? 0.5 : left > right ? right / left / 2 : 1 - left / right / 2;
  const attributes = {
    version: 7002,
    id,
    name,
    'default-type': 'audio',
    'strict-io': true,
    active: true,
    'audio-playlist': playlistId,
    mode: playlistId && 'Normal',
  };
  return element('Route', attributes, [
    element('PresentationInfo', {
      order,
      flags: `${playlistId ? 'AudioTrack' : 'MasterOut'},OrderSet`,
    }),
    control('solo', isSolo, {
      flags: 'Toggle,RealTime',
      'self-solo': isSolo,
      'soloed-by-upstream': 0,
      'soloed-by-downstream': 0,
    }),
    io('Input', 'in'),
    io('Output', 'out', playlistId ? `${MASTER}/audio_in ` : 'system:playback_'),
    element('MuteMaster', { 'mute-point': 'PostFader,Listen,Main', muted: isMuted }),
    control('mute', isMuted, { flags: 'Toggle,RealTime' }),
    control('phase', 0, {
      flags: 'Toggle',
      'phase-invert': `${Number(faders.right < 0)}${Number(faders.left < 0)}`,
    }),
    element('Pannable', {}, [control('pan-azimuth', azimuth), control('pan-width', 0)]),
    element('Processor', { id: nextId(), name: 'Amp', active: true, type: 'amp' }, [
      control('gaincontrol', gain / excessOf(faders), { flags: 'GainLike' }),
    ]),
    element(
      'Processor',
      {
        id: nextId(),
        name,
        active: true,
        'own-input': true,
        'own-output': false,
        output: name,
        type: 'main-outs',
        role: 'Main',
      },
      [
        element('PannerShell', {
          bypassed: false,
          'user-panner': BALANCE_PANNER,
          'linked-to-route': true,
        }),
      ],
    ),
  ]);
}
