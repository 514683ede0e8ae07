import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { addon, nativeResult } from '../../system/addon.ts';
import type { NativeDevice, NativePlayer, OutputDevice } from '../../system/addon-types.ts';
import { QrtError } from '../../system/errors.ts';
import { outsideArchive } from '../../system/package-root.ts';
import {
  chooseDevice,
  type DeviceChoice,
  defaultAmong,
  followsSystem,
  hostApisOf,
  offeredDevices,
} from './device-choice.ts';

interface PortAudioNames {
  readonly system: readonly string[];
  /** In naudiodon2's `portaudio/bin`, which has it for x64 and for Apple Silicon. */
  readonly bundled: string;
  readonly advice: string;
}

const LINUX: PortAudioNames = {
  system: ['libportaudio.so.2'],
  bundled: 'libportaudio.so.2',
  advice: 'install it (on Debian or Ubuntu: apt install libportaudio2)',
};

const NAMES: Partial<Record<NodeJS.Platform, PortAudioNames>> = {
  darwin: {
    system: ['/opt/homebrew/lib', '/usr/local/lib', '/opt/local/lib'].map((folder) =>
      join(folder, 'libportaudio.2.dylib'),
    ),
    bundled: 'libportaudio.dylib',
    advice: 'install it (brew install portaudio)',
  },
  win32: {
    system: ['portaudio.dll', 'portaudio_x64.dll'],
    bundled: 'portaudio_x64.dll',
    advice: 'put portaudio.dll for this processor on the PATH',
  },
};

let hasPlayed = false;

/** naudiodon2 is only a carrier for the library. Importing it would install a crash handler. */
function bundledLibrary(fileName: string): string[] {
  try {
    const manifest = createRequire(import.meta.url).resolve('naudiodon2/package.json');
    return [outsideArchive(join(dirname(manifest), 'portaudio/bin', fileName))];
  } catch {
    return [];
  }
}

async function loadPortAudio(): Promise<void> {
  const chosen = process.env.QRT_PORTAUDIO;
  const { system, bundled, advice } = NAMES[process.platform] ?? LINUX;
  const paths = chosen ? [chosen] : [...system, ...bundledLibrary(bundled)];
  const reasons = await nativeResult(addon().loadAudioLibrary({ paths }));
  if (reasons.length === 0) return;
  const summary = chosen
    ? `QRT_PORTAUDIO is ${chosen}, which does not load as PortAudio; mend or unset it, and ${advice}`
    : `listening needs the PortAudio library; ${advice}, or set QRT_PORTAUDIO to its path`;
  throw new QrtError([summary, ...reasons.map((reason) => reason.trim())].join('\n  '));
}

async function allDevices(afresh: boolean): Promise<NativeDevice[]> {
  await loadPortAudio();
  return nativeResult(addon().listDevices({ afresh }));
}

/** Each device once, as the chosen host API has it. */
export async function listDevices({ hostApi }: DeviceChoice = {}): Promise<OutputDevice[]> {
  const offered = offeredDevices(await allDevices(true), hostApi);
  const usual = defaultAmong(offered);
  return offered.map((device) => {
    const { isHostDefault: _, ...shown } = device;
    return { ...shown, isDefault: device === usual };
  });
}

/** The names of those that have a device to play on. */
export async function listHostApis(): Promise<string[]> {
  return hostApisOf(await allDevices(false));
}

/** Lets go of the sound system, which otherwise stays up so that the next play starts at once. */
export function releaseDevices(): Promise<void> {
  return nativeResult(addon().releaseDevices());
}

/** The player may have another rate or number of channels than those asked for. */
export async function openPlayer(
  choice: DeviceChoice,
  rate: number,
  channelCount: number,
): Promise<NativePlayer> {
  const open = (all: readonly NativeDevice[], device: NativeDevice): Promise<NativePlayer> =>
    nativeResult(
      addon().openPlayer({
        position: all.indexOf(device),
        device: device.name,
        rate,
        channelCount,
      }),
    );
  // Finding devices is slow, so the last list serves wherever it cannot be out of date unnoticed.
  if (hasPlayed) {
    try {
      const known = await allDevices(false);
      const device = chooseDevice(known, choice);
      if (device.name === choice.device || followsSystem(device)) return await open(known, device);
    } catch {
      // Devices may have come or gone since.
    }
  }
  const all = await allDevices(true);
  hasPlayed = true;
  return open(all, chooseDevice(all, choice));
}
