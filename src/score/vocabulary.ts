/** The names of the language. The checker, completion and hover help all read them from here. */

export interface Term {
  /** How it is written, as `gain=G`. */
  readonly usage: string;
  readonly meaning: string;
}

export interface StatementTerm extends Term {
  readonly section: 'setup' | 'score';
  /** Absent from statements of the form `name=value`. */
  readonly arguments?: Readonly<Record<string, Term>>;
}

const term = (usage: string, meaning: string): Term => ({ usage, meaning });

const FADERS = {
  left: term('left=G', 'left fader'),
  right: term('right=G', 'right fader'),
};

/** The native mixer numbers the filters in this order, with a peaking band last. */
export const FILTER_KINDS = ['lowpass', 'highpass', 'bandpass'] as const;
export type FilterKind = (typeof FILTER_KINDS)[number];

const effects = (orCurve: string): Record<string, Term> => ({
  lowpass: term('lowpass=HZ', `cuts what is above this frequency${orCurve}`),
  highpass: term('highpass=HZ', `cuts what is below this frequency${orCurve}`),
  bandpass: term('bandpass=HZ', `keeps a band round this frequency${orCurve}`),
  q: term('q=X', 'resonance of lowpass, highpass and bandpass; 0.707 is flat'),
  eq: term('eq(HZ,gain,Q,…)', 'a peaking band for each three values'),
  reverb: term('reverb=G', 'how much is also sent to the reverb'),
});

export const CD_TEXT_FIELDS = [
  'title',
  'performer',
  'songwriter',
  'composer',
  'arranger',
  'message',
] as const;

const CD_TEXT = Object.fromEntries(
  CD_TEXT_FIELDS.map((field) => [field, term(`${field}=""`, `the ${field}, for CD-TEXT`)]),
);

const LAYERS = 'lets the notes of a track sound together; with off, the later line wins';

export const STATEMENTS = {
  rate: { section: 'setup', ...term('rate=N', 'sample rate of the mix') },
  tracks: { section: 'setup', ...term('tracks=N', 'number of tracks') },
  timescale: { section: 'setup', ...term('timescale=S', 'snap step of the track map') },
  layers: { section: 'setup', ...term('layers=on', LAYERS) },
  tempo: {
    section: 'setup',
    ...term('tempo(BPM)', 'beats a minute, for places such as 5|3 and lengths such as 2b'),
    arguments: {
      beats: term('beats=N', 'beats in a bar; 4 at first'),
      at: term('at=9|1', 'the bar and beat from which it holds'),
    },
  },
  sound: {
    section: 'setup',
    ...term('sound(N, "path")', 'a row of the soundfile table'),
    arguments: {
      gain: term('gain=G', 'level of every note on this sound'),
      off: term('off', 'silences the sound; its notes keep their time'),
      raw: term('raw="s16le,44100,2"', 'samples, rate and channels of a file with no header'),
      stream: term('stream=N', 'which sound track of a file that has several'),
      bpm: term('bpm=X', 'its own tempo; its notes are stretched to that of the mix'),
      on: term('on', 'lets the sound be heard, as it is by default'),
    },
  },
  track: {
    section: 'setup',
    ...term('track(N, left=G, right=G)', 'faders and switches of a track'),
    arguments: {
      ...FADERS,
      name: term('name=""', 'names the track on the map, on its faders and in its stem'),
      mute: term('mute', 'silences the track'),
      solo: term('solo', 'silences the tracks that are not soloed'),
      layers: term('layers=on', LAYERS),
      ...effects(''),
    },
  },
  output: {
    section: 'setup',
    ...term('output(left=G, right=G)', 'output faders'),
    arguments: { ...FADERS, ceiling: term('ceiling=G', 'limits the true peak to this level') },
  },
  reverb: {
    section: 'setup',
    ...term('reverb(decay=S)', 'the room to which notes and tracks send'),
    arguments: {
      decay: term('decay=S', 'seconds in which the room dies away by 60 dB'),
      predelay: term('predelay=S', 'seconds before the room answers'),
      damping: term('damping=X', 'from 0 to 1: how much sooner its treble dies'),
      snd: term('snd=N', 'convolves with this sound, in place of a room'),
      truestereo: term(
        'truestereo',
        'its four channels are left to left, left to right, right to left and right to right',
      ),
    },
  },
  speakers: {
    section: 'setup',
    ...term(
      'speakers(45,-45,135,-135)',
      'an output for each angle, counter-clockwise from the front',
    ),
    arguments: {},
  },
  playnote: {
    section: 'score',
    ...term('playnote(snd=N)', 'plays a sound, or part of one, as a note'),
    arguments: {
      snd: term('snd=N', 'the sound, by its number in the table'),
      track: term('track=N', 'the track, or auto for the lowest free one'),
      at: term(
        'at=T',
        'start in the mix: a time, a place as 5|3, the name of a mark, or last for the end of the previous note',
      ),
      overlap: term('overlap=S', 'start this long before the previous note ends'),
      skip: term('skip=T', 'start in the source'),
      end: term('end=T', 'end in the source'),
      dur: term('dur=T', 'length in the mix; 2b is two beats'),
      loop: term('loop=S', 'repeats skip to end until dur, with crossfades of this length'),
      gain: term('gain=G', 'level, as a factor or in dB'),
      transp: term('transp=X', 'semitones, by change of speed'),
      gliss: term('gliss(time,semitones,…)', 'pitch curve, added to transp'),
      stretch: term('stretch=X', 'times as long, at the same pitch'),
      amp: term('amp(time,gain,…)', 'gain curve of both channels'),
      ampl: term('ampl(time,gain,…)', 'gain curve of the left channel'),
      ampr: term('ampr(time,gain,…)', 'gain curve of the right channel'),
      pan: term('pan=P', 'share sent left: 1 is left, 0 is right; or a curve'),
      azimuth: term('azimuth=A', 'degrees counter-clockwise from the front; or a curve'),
      rev: term('rev=1', 'plays backwards'),
      fadein: term('fadein=S', 'fade from silence; fadein(S, shape) picks a shape'),
      fadeout: term('fadeout=S', 'fade to silence; fadeout(S, shape) picks a shape'),
      chan: term(
        'chan=N',
        'source channel to play; chan(L,R) picks two, and all keeps each in its place',
      ),
      ...effects('; or a curve'),
    },
  },
  offset: { section: 'score', ...term('offset=T', 'shifts every later line by this time') },
  addoffset: { section: 'score', ...term('addoffset=T', 'adds to the offset') },
  trackamp: {
    section: 'score',
    ...term('trackamp(N, time,gain,…)', 'gain curve of a track over mix time'),
    arguments: {},
  },
  duck: {
    section: 'score',
    ...term('duck(N, under=M)', 'lowers track N while track M has a note'),
    arguments: {
      under: term('under=M', 'the track that it makes way for'),
      by: term('by=G', 'its gain meanwhile; -12dB by default'),
      attack: term('attack=S', 'seconds in which it falls, before the note'),
      release: term('release=S', 'seconds in which it rises, after the note'),
    },
  },
  mark: { section: 'score', ...term('mark(T, "name")', 'names a time in the mix'), arguments: {} },
  disc: {
    section: 'score',
    ...term('disc(title="")', 'text and catalogue number of the CD'),
    arguments: { ...CD_TEXT, catalog: term('catalog=""', '13-digit catalogue number') },
  },
  cdtrack: {
    section: 'score',
    ...term('cdtrack(at=T)', 'starts a CD track'),
    arguments: {
      at: term('at=T', 'start in the mix, or the name of a mark'),
      pregap: term('pregap=S', 'seconds of the mix before it that are its index 0'),
      ...CD_TEXT,
      isrc: term('isrc=""', 'recording code'),
      index: term('index(T,…)', 'mix times of index 2 and later'),
      preemphasis: term('preemphasis', 'flags the track as pre-emphasised'),
      copy: term('copy', 'flags the track as free to copy'),
    },
  },
} as const satisfies Record<string, StatementTerm>;

export type StatementName = keyof typeof STATEMENTS;

export function statementTerm(name: string): StatementTerm | undefined {
  return Object.hasOwn(STATEMENTS, name) ? STATEMENTS[name as StatementName] : undefined;
}

/** The native mixer numbers the shapes in this order. */
export const FADE_SHAPES = ['linear', 'trig', 'invtrig', 'exp', 'invexp'] as const;
export type FadeShape = (typeof FADE_SHAPES)[number];

export const PAN_WORDS: ReadonlyMap<string, number> = new Map([
  ['left', 1],
  ['center', 0.5],
  ['right', 0],
]);
