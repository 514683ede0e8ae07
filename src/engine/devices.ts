import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { addon, nativeResult } from '../system/addon.ts';
import type { NativePlayer, OutputDevice } from '../system/addon-types.ts';
import { QrtError } from '../system/errors.ts';
import { outsideArchive } from '../system/package-root.ts';

interface PortAudioNames {
  readonly system: readonly string[];
  /** In naudiodon2's `portaudio/bin`, which is for x64 only. */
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
    advice: 'put portaudio.dll on the PATH',
  },
};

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
  if (await addon().loadAudioLibrary({ paths })) return;
  throw new QrtError(
    chosen
      ? `QRT_PORTAUDIO is ${chosen}, which does not load as PortAudio; mend or unset it, and ${advice}`
      : `listening needs the PortAudio library; ${advice}, or set QRT_PORTAUDIO to its path`,
  );
}

export async function listDevices(): Promise<OutputDevice[]> {
  await loadPortAudio();
  return nativeResult(addon().listDevices());
}

/** Lets go of the sound system, which otherwise stays up so that the next play starts at once. */
export function releaseDevices(): Promise<void> {
  return addon().releaseDevices();
}

/** The player may have another rate, or fewer channels, than those asked for. */
export async function openPlayer(
  device: string | undefined,
  rate: number,
  channelCount: number,
): Promise<NativePlayer> {
  await loadPortAudio();
  return nativeResult(addon().openPlayer({ device: device ?? '', rate, channelCount }));
}
