/** Phrases for what a take, a track or the master has that cannot come. */
import { isActive } from './read-levels.ts';
import type { Entry } from './syntax.ts';

const CHAINS = new Set(['FXCHAIN', 'TAKEFX', 'MASTERFXLIST', 'CONTAINER']);
const PLUG_INS = new Set(['VST', 'AU', 'JS', 'DX', 'LV2', 'CLAP', 'VIDEO_EFFECT']);
const ENVELOPE = /^(?:MASTER)?(PITCH|WIDTH|DUALPAN|PLAYSPEED)ENVL?2?$/;
const ENVELOPE_PHRASES: Readonly<Record<string, string>> = {
  PITCH: 'a pitch envelope',
  WIDTH: 'a width envelope',
  DUALPAN: 'a dual-pan envelope',
  PLAYSPEED: 'a play-rate envelope',
};

export function noteProcessing(owner: Entry, leftOut: Set<string>): void {
  for (const entry of owner.entries ?? []) {
    if (!entry.entries) continue;
    if (CHAINS.has(entry.key)) noteProcessing(entry, leftOut);
    if (PLUG_INS.has(entry.key)) leftOut.add(`the plug-in ${entry.text(1).replace(/^\w+: /, '')}`);
    const phrase = ENVELOPE_PHRASES[ENVELOPE.exec(entry.key)?.[1] ?? ''];
    if (phrase && isActive(entry)) leftOut.add(phrase);
  }
}
