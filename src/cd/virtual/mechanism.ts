/** The virtual drive's tray, and all that keeps it from being ready. */
import { clock } from '../mmc/patience.ts';
import { OP } from '../mmc/protocol.ts';
import { SENSE } from '../mmc/sense.ts';
import { demand, Refusal } from './refusal.ts';
import type { VirtualSettings } from './settings.ts';

const BUSY_EVERY_WRITES = 5;
const BUSY_POLLS = 3;
const BUS_ERRORS = 2;

export class Mechanism {
  /** What the drive believes of its disc, wrongly, until that is reloaded. */
  misbelief: 'used' | 'blank' | undefined;
  private ejectedAtMs: number | undefined;
  private readonly news: number[];
  private busyPolls = 0;
  private busyUntilMs = -Infinity;
  private hasSeenCueSheet = false;
  private writeCount = 0;
  private busErrorCount = 0;

  constructor(
    private readonly settings: VirtualSettings,
    private readonly isTestMode: () => boolean,
  ) {
    this.news = settings.attention ? [SENSE.reset, SENSE.discChanged] : [];
  }

  get isOpen(): boolean {
    return this.ejectedAtMs !== undefined;
  }

  eject(): void {
    this.ejectedAtMs ??= clock.nowMs();
  }

  load(): void {
    demand(!this.settings.slot, SENSE.badField);
    if (this.isOpen) this.takeDisc();
  }

  /** Each piece of news takes the place of one command. */
  tellNews(): void {
    const sense = this.news.shift();
    if (sense) throw new Refusal(sense);
  }

  requireReady(opcode: number | undefined): void {
    const { putBack, vague, slowCue } = this.settings;
    if (clock.nowMs() >= (this.ejectedAtMs ?? NaN) + 1000 * putBack) this.takeDisc();
    demand(!this.isOpen, SENSE.noDisc);
    this.tellNews();
    if (opcode === OP.sendCueSheet && !this.hasSeenCueSheet) {
      this.hasSeenCueSheet = true;
      this.busyUntilMs = clock.nowMs() + 1000 * slowCue;
    }
    demand(clock.nowMs() >= this.busyUntilMs, vague ? SENSE.notReady : SENSE.busy);
    // As in many real drives, TEST UNIT READY gives the all-clear too early.
    if (opcode !== OP.testUnitReady && this.busyPolls > 0) {
      this.busyPolls--;
      throw new Refusal(SENSE.busy);
    }
  }

  acceptWrite(lba: number, count: number): void {
    const { busy, busError } = this.settings;
    demand(!busy || ++this.writeCount % BUSY_EVERY_WRITES > 0, SENSE.bufferFull);
    const isHit = busError >= lba && busError < lba + count;
    demand(!isHit || ++this.busErrorCount > BUS_ERRORS, SENSE.busCrc);
  }

  startLongWork(): void {
    if (this.settings.busy) this.busyPolls = BUSY_POLLS;
    this.busyUntilMs = clock.nowMs() + 1000 * this.settings.slowFinish;
  }

  private takeDisc(): void {
    this.ejectedAtMs = undefined;
    this.news.push(SENSE.discChanged);
    if (!this.isTestMode()) this.misbelief = undefined;
  }
}
