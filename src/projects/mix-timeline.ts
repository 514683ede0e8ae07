/** A mix as a timeline. What a format cannot say exactly becomes a clip to render. */
import { basename, extname } from 'node:path';
import type { Mix } from '../engine/mix/mix.ts';
import { planOf } from '../engine/plan/plan.ts';
import { noteByItself } from '../engine/render/note-levels.ts';
import type { Rendering } from '../engine/render/rendering.ts';
import { rearranged } from '../engine/render/rendering.ts';
import { pairsOf } from '../engine/render/whole-sound.ts';
import { filtersOf } from '../score/effects.ts';
import { type Envelope, envelopesOf, panGains } from '../score/envelopes.ts';
import { countOf, listOf } from '../score/literals.ts';
import type { Note } from '../score/score.ts';
import { UNITY } from '../score/setup.ts';
import type { Faders } from '../score/statements.ts';
import { NO_METADATA } from '../soundfile/base/metadata.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import { splitBySign } from './split-by-sign.ts';
import type { Item, Media, ProjectWriter, Timeline, Track } from './timeline.ts';

/** A file that the project needs: a copy of another, or a rendering. */
export type Wanted = { readonly name: string } & (
  | { readonly copyOf: string }
  | { readonly rendering: Rendering }
);

/** Every program reads these alike. Others, as MP3 with its delay, are decoded for it. */
const isPortable = ({ container, encoding, warnings, streamCount }: Soundfile): boolean =>
  ['WAV', 'AIFF', 'FLAC'].includes(container) &&
  /^(16|24|32)-bit (PCM|FLAC|float)/.test(encoding) &&
  warnings.length === 0 &&
  !streamCount;

const stemOf = (path: string): string => basename(path, extname(path));
const isEven = ({ left, right }: Faders): boolean => left === right;
const isPlaced = ({ written }: Note): boolean =>
  written.azimuth !== undefined || written.chan === 'all';

export class MixTimeline {
  /** By what makes each. */
  private readonly media = new Map<string, Promise<Media>>();
  private readonly renderedLines = new Map<string, number[]>();

  /** `keep` makes a file, and gives the name that it got. */
  constructor(
    private readonly mix: Mix,
    private readonly writer: ProjectWriter,
    private readonly keep: (wanted: Wanted) => Promise<string>,
  ) {}

  private mediaFor(key: string, facts: Media['facts'], wanted: () => Wanted): Promise<Media> {
    const media = this.media.get(key) ?? this.keep(wanted()).then((path) => ({ path, facts }));
    this.media.set(key, media);
    return media;
  }

  private whyRendered(note: Note): string | undefined {
    const { setup, rate } = this.mix.score;
    const { written, sound } = note;
    const { variesSpeed, pansItems } = this.writer;
    const reasons = {
      'a place among speakers': isPlaced(note) || setup.speakers,
      'a filter': filtersOf(note, setup).length > 0,
      'a stretch': written.stretch !== 1,
      'a glide': written.gliss,
      'a loop’s crossfade': written.loop,
      'a curve that inverts one side': [written.ampl, written.ampr].some((curve) =>
        curve?.points.some(({ value }) => value < 0),
      ),
      'a fold-down': sound.channelCount > 2 || sound.foldDown,
      'a change of speed or rate': !variesSpeed && (written.transp !== 0 || sound.rate !== rate),
      'reversing or looping': !variesSpeed && (written.rev || written.loop !== undefined),
      panning: !pansItems && (written.pan !== 0.5 || written.ampl || written.ampr),
    };
    return Object.entries(reasons).find(([, applies]) => applies)?.[0];
  }

  private async playing(
    note: Note,
  ): Promise<Pick<Item, 'media' | 'offsetSeconds'> & Partial<Item>> {
    const { written, soundKey, skipSeconds, endSeconds } = note;
    const sound = this.mix.sounds.get(soundKey) as Soundfile;
    const { rate, frameCount, channelCount, path } = sound;
    const media = await this.mediaFor(soundKey, { rate, frameCount, channelCount }, () =>
      isPortable(sound)
        ? { name: basename(path), copyOf: path }
        : {
            name: `${stemOf(path)}.wav`,
            rendering: rearranged(pairsOf(sound)[0] as Rendering, { channelCount }),
          },
    );
    const first = Math.round(skipSeconds * rate);
    const end = first + Math.round((endSeconds - skipSeconds) * rate);
    const isLooped = written.loop !== undefined;
    return {
      media,
      channels: typeof written.chan === 'object' ? written.chan : undefined,
      part: isLooped ? { startSeconds: first / rate, endSeconds: end / rate } : undefined,
      offsetSeconds: isLooped ? 0 : (written.rev ? frameCount - end : first) / rate,
      isReversed: written.rev,
      isLooped,
      speed: 2 ** (written.transp / 12),
    };
  }

  /** The gain, the fades and `amp` are left out of the clip, and so stay editable. */
  private async clipOf(note: Note, faders: Faders): Promise<Pick<Item, 'media' | 'offsetSeconds'>> {
    const { mix } = this;
    const { setup, rate } = mix.score;
    const { at: _at, mark: _mark, overlap: _overlap, track: _track, ...rest } = note.written;
    const bare = {
      ...rest,
      gain: 1,
      amp: undefined,
      fadein: undefined,
      fadeout: undefined,
      reverb: 0,
    };
    const key = JSON.stringify([
      bare,
      note.frameCount,
      note.lengthSeconds,
      faders,
      filtersOf(note, setup),
    ]);
    const media = await this.mediaFor(
      key,
      { rate, frameCount: note.frameCount, channelCount: 2 },
      () => {
        const alone = noteByItself(
          mix,
          { ...note, fate: 'whole', written: { ...note.written, ...bare } },
          setup.trackControls,
        );
        const levels = {
          sounds: [],
          tracks: new Array<Faders>(note.track).fill(faders),
          output: UNITY,
        };
        const name = `${stemOf((mix.sounds.get(note.soundKey) as Soundfile).path)} line ${note.line.number}.wav`;
        return {
          name,
          rendering: {
            ...alone,
            plan: { ...alone.plan, levels },
            foldsDown: Boolean(setup.speakers),
          },
        };
      },
    );
    return { media, offsetSeconds: 0 };
  }

  private async itemOf(note: Note, faders: Faders): Promise<Item> {
    const { setup, rate } = this.mix.score;
    const { written, line, startFrame, frameCount, lengthSeconds } = note;
    const reason = this.whyRendered(note);
    if (reason)
      this.renderedLines
        .set(reason, this.renderedLines.get(reason) ?? [])
        .get(reason)
        ?.push(line.number);
    const row = setup.sounds.get(written.snd);
    const gain = written.gain * (row?.gain ?? 1);
    const pan = panGains(typeof written.pan === 'number' && !reason ? written.pan : 0.5);
    // Other programs' fades cannot cross each other, or run past the item's end.
    const fadesFit =
      note.fate === 'whole' &&
      (written.fadein?.seconds ?? 0) + (written.fadeout?.seconds ?? 0) <= lengthSeconds;
    const unfaded = fadesFit ? { ...written, fadein: undefined, fadeout: undefined } : written;
    const overhang = frameCount / rate - lengthSeconds;
    return {
      name: line.content.comment || basename(row?.path ?? ''),
      atSeconds: startFrame / rate,
      lengthSeconds: frameCount / rate,
      ...(await (reason ? this.clipOf(note, faders) : this.playing(note))),
      gains: { left: gain * pan.left, right: gain * pan.right },
      fadeIn: fadesFit ? written.fadein : undefined,
      fadeOut:
        fadesFit && written.fadeout
          ? { ...written.fadeout, seconds: written.fadeout.seconds + overhang }
          : undefined,
      envelopes: envelopesOf({ ...note, written: unfaded }, rate).filter(
        ({ side }) => side === 'both' || !reason,
      ),
      isMuted: row?.off,
    };
  }

  /** Faders act on a note's sides before it is placed, so such notes take uneven ones with them, to a track beside. */
  private async tracksOf(number: number, notes: readonly Note[]): Promise<Track[]> {
    const { setup, trackCurves, duckCurves } = this.mix.score;
    const {
      name = `Track ${number}`,
      left = 1,
      right = 1,
      mute,
      solo,
    } = setup.trackControls.get(number) ?? {};
    const faders = { left, right };
    const curves = [
      ...trackCurves.filter(({ track }) => track === number).map(({ points }) => points),
      duckCurves.get(number),
    ];
    const envelopes = curves.flatMap((points): Envelope[] =>
      points ? [{ side: 'both', shape: 'linear', points }] : [],
    );
    const [plain, placed]: [Item[], Item[]] = [[], []];
    for (const note of notes) {
      const takesFaders = !isEven(faders) && (isPlaced(note) || setup.speakers);
      const item = await this.itemOf(note, takesFaders ? faders : UNITY);
      (takesFaders ? placed : plain).push(...splitBySign(item, 'gains', item.lengthSeconds));
    }
    const track = { name, faders, isMuted: mute, isSolo: solo, envelopes, items: plain };
    return placed.length > 0
      ? [track, { ...track, name: `${name}, placed`, faders: UNITY, items: placed }]
      : [track];
  }

  private async reverbTrack(isSolo: boolean): Promise<Track> {
    const { rate, frameCount, setup } = this.mix.score;
    const { arrangement, levels } = planOf(this.mix);
    const plan = {
      arrangement: { ...arrangement, ceiling: 0 },
      levels: { ...levels, output: UNITY },
    };
    const rendering = {
      plan,
      rate,
      firstFrame: 0,
      frameCount,
      metadata: NO_METADATA,
      isWetOnly: true,
      foldsDown: Boolean(setup.speakers),
    };
    const media = await this.mediaFor('', { rate, frameCount, channelCount: 2 }, () => ({
      name: 'reverb.wav',
      rendering,
    }));
    const item = {
      name: 'Reverb',
      media,
      atSeconds: 0,
      lengthSeconds: frameCount / rate,
      offsetSeconds: 0,
      gains: UNITY,
      envelopes: [],
    };
    return { name: 'Reverb', faders: UNITY, isSolo, envelopes: [], items: [item] };
  }

  /** `onNotes` is told of each batch of notes that is done. */
  async build(
    onNotes: (count: number) => void,
  ): Promise<{ timeline: Timeline & { rate: number }; report: string[] }> {
    const { notes, setup, rate, reverb, marks, cdTracks, disc, tempo, ducks } = this.mix.score;
    const heard: Note[][] = [];
    for (const number of setup.trackControls.keys()) heard[number] = [];
    for (const note of notes) {
      heard[note.track] ??= [];
      if (note.frameCount > 0) heard[note.track]?.push(note);
    }
    const tracks: Track[] = [];
    for (const [number, own] of heard.entries()) {
      for (const track of own ? await this.tracksOf(number, own) : [])
        tracks.push(...splitBySign(track, 'faders', this.mix.score.frameCount / rate));
      onNotes(own?.length ?? 0);
    }
    if (reverb) tracks.push(await this.reverbTrack(tracks.some(({ isSolo }) => isSolo)));
    const { left, right, ceiling } = { ...UNITY, ...setup.output };
    const timeline = {
      rate,
      tracks,
      output: { left, right },
      marks,
      cdTracks: cdTracks
        .map(({ at, pregap, text, isrc }) => ({ seconds: at, pregapSeconds: pregap, text, isrc }))
        .sort((a, b) => a.seconds - b.seconds),
      disc,
      tempos: tempo?.sections ?? [],
    };
    const report = [
      ...[...this.renderedLines].map(
        ([reason, lines]) =>
          `Rendered ${countOf(lines.length, 'note')} for ${reason}: line ${listOf(
            lines.sort((a, b) => a - b),
            6,
          )}.`,
      ),
      reverb && 'The reverb is rendered to a track of its own.',
      ducks.length > 0 && 'Ducking is now a curve, and no longer follows the notes.',
      setup.speakers &&
        `The ring of ${countOf(setup.speakers.azimuths.length, 'speaker')} is folded down to stereo.`,
      ceiling && 'The ceiling is left out; put a limiter on the master.',
      cdTracks.some(({ index, copy, preemphasis }) => index.length > 0 || copy || preemphasis) &&
        'The indices and flags of CD tracks are left out.',
    ];
    return { timeline, report: report.filter((line) => typeof line === 'string') };
  }
}
