import { duckCurves } from '../ducking.ts';
import { sendOf } from '../effects.ts';
import { DEFAULTS, LIMITS } from '../limits.ts';
import { isAmong, type LineRange } from '../line-ranges.ts';
import { withThousands } from '../literals.ts';
import type { CdTrack, Score, SoundLookup, TrackCurve } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { type OnLine, readSetup, type Setup, soundFilesOf } from '../setup.ts';
import type { DiscStatement, DuckStatement } from '../statements.ts';
import { Beats, needsTempo, tempoMapOf } from './beats.ts';
import { checkCrowding } from './crowding.ts';
import { formatSeconds } from './excerpt.ts';
import { Marks, offsetAfter } from './marks.ts';
import { NoteResolver, type Referee } from './note-resolver.ts';
import { Reporter, type Where } from './reporter.ts';
import { type Resolved, reuseOf } from './reuse.ts';
import { resolveReverb } from './reverb.ts';

export interface ResolveOptions {
  /** Overrides the script's rate. */
  readonly rate?: number;
  /**
   * Only these lines' notes sound, at the times and on the tracks they have in the whole.
   * Faults in other score lines are not reported.
   */
  readonly lines?: readonly LineRange[];
  /** A soundfile that cannot be read is then only a warning, and its notes are left out. */
  readonly leavesOutBrokenSounds?: boolean;
  readonly referee?: Referee;
}

/**
 * Never throws: every fault of the script is in the score's `diagnostics`. An `earlier` score,
 * resolved with the same options, changes nothing but the time that it takes.
 */
export function resolveScore(
  script: Script,
  sounds: SoundLookup,
  options: ResolveOptions = {},
  earlier?: Resolved,
): Score {
  const reuse = earlier && !options.lines ? reuseOf(earlier, script, sounds) : undefined;
  const toResolve = reuse ?? script;
  const reporter = new Reporter(reuse?.diagnostics);
  const setup = readSetup(toResolve, reporter);
  const highestRate = checkSounds(setup, sounds, reporter, options);
  const rate = options.rate ?? setup.rate?.value ?? highestRate;
  const clock = { rate, tempo: tempoMapOf(setup, reporter) };
  const beats = new Beats(clock.tempo, reporter);
  const marks = new Marks(toResolve, beats, reporter);
  const resolver = new NoteResolver(setup, sounds, clock, beats, marks, reporter, options.referee);
  const trackCurves: TrackCurve[] = [];
  const ducks: OnLine<DuckStatement>[] = [];
  const cdTracks: CdTrack[] = [];
  let disc: OnLine<DiscStatement> | undefined;
  let offsetSeconds = 0;
  let highestTrack = Math.max(DEFAULTS.tracks, reuse?.highestTrack ?? 0);

  const claimTrack = (line: Line, where: Where, track: number): void => {
    highestTrack = Math.max(highestTrack, track);
    if (!setup.tracks || track <= setup.tracks.value) return;
    const cause = `line ${setup.tracks.line.number} says tracks=${setup.tracks.value}`;
    reporter.error(line, where, `there is no track ${track}: ${cause}`);
  };

  for (const line of toResolve.lines) {
    reporter.addProblemsOf(line);
    if (!line.content.text.isWellFormed()) reporter.addStrayByteOf(line);
    const { statement, problems } = line.content;
    if (!statement && problems.length > 0) resolver.forgetLastEnd();
    switch (statement?.kind) {
      case 'playnote':
        if (statement.track !== 'auto') claimTrack(line, 'track', statement.track);
        resolver.add(line, statement, offsetSeconds);
        break;
      case 'offset':
      case 'addoffset':
        offsetSeconds = offsetAfter(line, offsetSeconds);
        break;
      case 'track':
        claimTrack(line, 0, statement.number);
        break;
      case 'trackamp': {
        claimTrack(line, 0, statement.track);
        const points = statement.points.map(({ time, value }, index) => ({
          time: beats.secondsOf(time, offsetSeconds, line, 1 + 2 * index),
          value,
        }));
        if (points.some(({ time }) => Number.isNaN(time))) break;
        const falling = points.findIndex(({ time }, at) => time < (points[at - 1]?.time ?? time));
        if (falling < 0) trackCurves.push({ line, offsetSeconds, track: statement.track, points });
        else reporter.error(line, 1 + 2 * falling, 'times in trackamp must not fall');
        break;
      }
      case 'duck':
        claimTrack(line, 0, statement.track);
        claimTrack(line, 'under', statement.under);
        if (ducks.length < LIMITS.ducks) ducks.push({ ...statement, line });
        else
          reporter.error(line, undefined, `the limit is ${withThousands(LIMITS.ducks)} duck lines`);
        break;
      case 'disc':
        if (disc)
          reporter.error(line, undefined, `disc is already set on line ${disc.line.number}`);
        disc ??= { ...statement, line };
        break;
      case 'cdtrack': {
        const { mark } = statement;
        const at =
          mark === undefined
            ? beats.secondsOf(statement.at, offsetSeconds, line, 'at')
            : marks.secondsOf(mark, line);
        const index = statement.index.map(
          (time) => beats.secondsOf(time, offsetSeconds, line, 'index') || 0,
        );
        if (at < 0) {
          const fault = `the CD track would start at ${formatSeconds(at)}`;
          reporter.error(line, 'at', `${fault}; a start cannot be negative`);
        }
        if (!Number.isNaN(at)) cdTracks.push({ ...statement, at, index, offsetSeconds, line });
        break;
      }
    }
  }

  const { lines } = options;
  const keeps = lines && ((line: number) => isAmong(lines, line));
  const resolved = resolver.finish(keeps);
  const notes = reuse?.withKept(resolved) ?? resolved;
  const reverb = resolveReverb(setup, sounds, rate, reporter);
  let frameCount = 0;
  let hasSend = false;
  for (const note of resolved) highestTrack = Math.max(highestTrack, note.track);
  for (const note of notes) {
    if (note.frameCount === 0) continue;
    const sends = reverb !== undefined && sendOf(note, setup) !== 0;
    hasSend ||= sends;
    const tailFrames = sends ? reverb.frameCount - 1 : 0;
    frameCount = Math.max(frameCount, note.startFrame + note.frameCount + tailFrames);
  }
  checkCrowding(notes, frameCount, rate, reporter);
  return {
    setup,
    ...clock,
    trackCount: setup.tracks?.value ?? highestTrack,
    frameCount,
    reverb: hasSend ? reverb : undefined,
    notes,
    unplacedLines: [...resolver.unplacedLines, ...(reuse?.unplacedLines ?? [])]
      .filter((line) => keeps?.(line) ?? true)
      .sort((a, b) => a - b),
    trackCurves,
    ducks,
    duckCurves: duckCurves(ducks, notes, rate),
    disc,
    cdTracks,
    marks: marks.all,
    finalOffsetSeconds: offsetSeconds,
    diagnostics: reporter
      .inOrder()
      .filter((each) => each.class !== 'score' || (keeps?.(each.line) ?? true)),
  };
}

/** Reports on the soundfiles, and gives the rate that the mix has by default. */
function checkSounds(
  setup: Setup,
  sounds: SoundLookup,
  reporter: Reporter,
  { leavesOutBrokenSounds }: ResolveOptions,
): number {
  let rate: number = DEFAULTS.minRate;
  const layouts = soundFilesOf(setup);
  for (const { path, key, line, raw, bpm } of setup.sounds.values()) {
    if (bpm && setup.tempos.length === 0) reporter.error(line, 'bpm', needsTempo('bpm'));
    if (key && raw !== layouts.get(key)) {
      reporter.error(line, 1, 'an earlier row has this file with another raw layout');
    }
    const sound = key ? sounds.get(key) : undefined;
    if (!sound) continue;
    if ('error' in sound) {
      reporter[leavesOutBrokenSounds ? 'warning' : 'error'](line, 1, sound.error, 'soundfile');
      continue;
    }
    rate = Math.max(rate, Math.round(sound.rate));
    for (const warning of sound.warnings) {
      reporter.warning(line, 1, `${path}: ${warning}`, 'soundfile');
    }
  }
  return rate;
}
