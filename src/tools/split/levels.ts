/** How loud a recording is, sector by sector, once rumble and clicks are set aside. */
import { renderingToMemory } from '../../engine/render/run-mixer.ts';
import { toDecibels } from '../../score/literals.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { SECTORS_PER_SECOND } from '../../soundfile/output-format.ts';
import type { JobControls } from '../../system/job.ts';
import { channelMapsOf } from '../convert/channel-map.ts';
import { renderingOfPiece } from '../convert/pieces.ts';

/** What digital silence is said to be. */
export const FLOOR_DECIBELS = -120;
const RUMBLE_HERTZ = 80;
const BLOCK_SAMPLES = 1 << 21;
/** A click fills fewer than half of this many sectors, so their median ignores it. */
const MEDIAN_SECTORS = 11;

function withoutClicks(levels: Float32Array): Float32Array {
  const reach = MEDIAN_SECTORS >> 1;
  return levels.map((_, sector) => {
    const near = levels.slice(Math.max(0, sector - reach), sector + reach + 1).sort();
    return near[near.length >> 1] ?? FLOOR_DECIBELS;
  });
}

/** The RMS of the loudest channel, in decibels. */
export async function measureLevels(
  sound: Soundfile,
  { signal, onProgress }: JobControls,
): Promise<Float32Array> {
  const { frameCount, channelCount } = sound;
  const rate = Math.round(sound.rate);
  const [map] = channelMapsOf(sound, sound.path, {}, undefined, []);
  const frameAt = (sector: number): number =>
    Math.min(frameCount, Math.round((sector * rate) / SECTORS_PER_SECOND));
  const powers = new Float32Array(Math.ceil((frameCount * SECTORS_PER_SECOND) / rate));
  const blockSectors = Math.ceil(((BLOCK_SAMPLES / channelCount) * SECTORS_PER_SECOND) / rate);
  const pull = 1 - Math.exp((-2 * Math.PI * RUMBLE_HERTZ) / rate);
  const rumbles = Array.from({ length: channelCount }, () => ({ first: 0, second: 0 }));

  for (let firstSector = 0; map && firstSector < powers.length; firstSector += blockSectors) {
    const endSector = Math.min(powers.length, firstSector + blockSectors);
    const firstFrame = frameAt(firstSector);
    const piece = { firstFrame, frameCount: frameAt(endSector) - firstFrame };
    const { samples } = await renderingToMemory(renderingOfPiece(sound, piece, map, rate, {}), {
      signal,
    });
    rumbles.forEach((rumble, channel) => {
      let { first, second } = rumble;
      for (let sector = firstSector; sector < endSector; sector++) {
        const [from, to] = [frameAt(sector) - firstFrame, frameAt(sector + 1) - firstFrame];
        let energy = 0;
        for (let frame = from; frame < to; frame++) {
          const once = (samples[frame * channelCount + channel] as number) - first;
          const twice = once - second;
          // The offset keeps a long silence from decaying into slow, subnormal numbers.
          first += once * pull + 1e-20;
          second += twice * pull;
          energy += twice * twice;
        }
        powers[sector] = Math.max(powers[sector] ?? 0, energy / Math.max(1, to - from));
      }
      Object.assign(rumble, { first, second });
    });
    onProgress?.(endSector / powers.length);
  }
  return withoutClicks(powers.map((power) => Math.max(FLOOR_DECIBELS, toDecibels(power) / 2)));
}
