/** Tiles of samples and of spectrogram, fetched one at a time and only while they are in sight. */
import { FRAMES_PER_TILE, SPECTROGRAM } from '../../ipc/source-tiles.ts';
import { request } from '../link/session.ts';
import { announceTile, bytesOf } from '../store/waveforms.ts';
import { keyOf, type Source } from './source-store.ts';

/** About 40 MB of spectrogram. */
const MAX_TILES = 600;

/** The least lately used comes first. One that could not be read is `undefined`. */
const tiles = new Map<string, unknown>();
let isFetching = false;

/** Each arrival has the view drawn again, which asks for the next tile that it lacks. */
function tileOf<Tile>(key: string, fetch?: () => Promise<Tile>): Tile | undefined {
  const tile = tiles.get(key) as Tile | undefined;
  if (tiles.delete(key)) tiles.set(key, tile);
  else if (fetch && !isFetching) {
    isFetching = true;
    void fetch()
      .catch(() => undefined)
      .then((fetched) => {
        if (tiles.size >= MAX_TILES) tiles.delete(tiles.keys().next().value as string);
        tiles.set(key, fetched);
        isFetching = false;
        announceTile();
      });
  }
  return tile;
}

/** Left and right in turn, or `undefined` until they have all come. */
export function samplesOf(
  source: Source,
  firstFrame: number,
  endFrame: number,
): number[] | undefined {
  const samples: number[] = [];
  for (
    let tile = Math.floor(firstFrame / FRAMES_PER_TILE);
    tile * FRAMES_PER_TILE < endFrame;
    tile++
  ) {
    const floats = tileOf(`samples ${tile} ${keyOf(source)}`, async () => {
      const base64 = await request('samples', { sound: source.path, tile });
      return new Float32Array(bytesOf(base64).buffer);
    });
    if (!floats) return undefined;
    const origin = tile * FRAMES_PER_TILE;
    samples.push(...floats.subarray(2 * Math.max(0, firstFrame - origin), 2 * (endFrame - origin)));
  }
  return samples;
}

/** Red, green and blue, from silence to full scale. Their lightness rises steadily. */
const HEAT = [
  [8, 8, 16],
  [36, 18, 84],
  [132, 36, 110],
  [226, 92, 56],
  [250, 190, 70],
  [255, 252, 220],
];

const COLOURS = Array.from({ length: 256 }, (_, level) => {
  const place = (level / 256) * (HEAT.length - 1);
  const [below = [], above = []] = HEAT.slice(Math.floor(place));
  return [...below.map((value, at) => value + (place % 1) * ((above[at] ?? 0) - value)), 255];
});

function pictureOf(levels: Uint8Array): Promise<ImageBitmap> {
  const { columnsPerTile, bandCount } = SPECTROGRAM;
  const image = new ImageData(columnsPerTile, bandCount);
  levels.forEach((level, at) => {
    const [x, y] = [Math.floor(at / bandCount), bandCount - 1 - (at % bandCount)];
    image.data.set(COLOURS[level] as number[], 4 * (y * columnsPerTile + x));
  });
  return createImageBitmap(image);
}

export function spectrogramTile(
  source: Source,
  framesPerColumn: number,
  tile: number,
  fetches: boolean,
): ImageBitmap | undefined {
  const fetch = async (): Promise<ImageBitmap> =>
    pictureOf(bytesOf(await request('spectrogram', { sound: source.path, framesPerColumn, tile })));
  return tileOf(`${framesPerColumn} ${tile} ${keyOf(source)}`, fetches ? fetch : undefined);
}
