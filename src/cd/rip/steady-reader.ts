import { QrtError } from '../../system/errors.ts';
import type { Disc, Track } from '../disc.ts';
import type { Drive } from '../mmc/drive.ts';
import { PatientReader, patiently } from '../mmc/patient-reader.ts';
import { readTracks } from '../mmc/read-disc.ts';

const startsOf = (tracks: readonly Track[]): string =>
  String(tracks.map(({ startLba }) => startLba));

/** A reader that keeps to one disc and one speed. A reset forgets the speed, and can hide a change of disc. */
export async function steadyReader(
  drive: Drive,
  disc: Disc,
  { speed, signal }: { speed?: number; signal?: AbortSignal },
): Promise<PatientReader> {
  const setSpeed = async (): Promise<void> => {
    if (speed) await drive.setSpeed({ read: speed });
  };
  await patiently(drive, setSpeed, signal);
  return new PatientReader(drive, {
    signal,
    async afterReset() {
      if (startsOf(await readTracks(drive)) !== startsOf(disc.tracks))
        throw new QrtError(`the disc in ${drive.name} was changed`);
      await setSpeed();
    },
  });
}
