/** What goes wrong between a drive and the computer while it reads. */
import { SENSE, TransportError } from '../mmc/sense.ts';
import { type Places, type ReadSettings, within } from './read-settings.ts';
import { demand } from './refusal.ts';

export class Link {
  private isFrozen = false;
  private readonly spent = new Set<Places[number]>();

  constructor(private readonly settings: ReadSettings) {}

  /** Throws, unless this read gets through. A time-out takes no time. */
  carry(lbas: readonly number[], byteCount: number, leadOutLba: number): void {
    const { timeout, abort, reset, stall, maxTransfer, aligned, freezes } = this.settings;
    this.isFrozen ||= freezes && lbas.some((lba) => lba >= leadOutLba);
    const hangs =
      this.isFrozen ||
      (aligned && byteCount % 16 !== 0) ||
      lbas.some((lba) => within(stall, lba)) ||
      this.strikesOnce(timeout, lbas);
    if (hangs) throw new TransportError('the virtual drive did not answer in time', 'timeout');
    demand(byteCount <= maxTransfer && !this.strikesOnce(abort, lbas), SENSE.aborted);
    demand(!this.strikesOnce(reset, lbas), SENSE.reset);
  }

  private strikesOnce(places: Places, lbas: readonly number[]): boolean {
    const place = places.find(
      (each) => !this.spent.has(each) && lbas.some((lba) => within([each], lba)),
    );
    if (place) this.spent.add(place);
    return Boolean(place);
  }
}
