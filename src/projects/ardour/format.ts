/** What the reader and the writer both know of Ardour. */

export const SUPERCLOCKS_PER_SECOND = 282_240_000;
export const TICKS_PER_QUARTER = 1920;
export const BALANCE_PANNER = 'http://ardour.org/plugin/panner_balance';
/** The element of Metadata for each of a disc's fields. */
export const DISC_TAGS = { title: 'album', performer: 'album_artist', catalog: 'barcode' } as const;

export const soundFolder = (sessionName: string): string => `interchange/${sessionName}/audiofiles`;

/**
 * Ardour plays a fade's last point on its last frame, not after it. This is the time at which a
 * point sounds, for each second at which it is written.
 */
export const fadeSqueeze = (frameCount: number): number => (frameCount - 1) / frameCount;
