/** A REAPER project as a timeline. A folder's levels, mute and solo go to each track in it. */
import { UNITY } from '../../score/setup.ts';
import type { ProjectSource, Timeline, Track } from '../timeline.ts';
import { noteProcessing } from './left-out.ts';
import { readMarkers } from './markers.ts';
import { scaled } from './pan.ts';
import { readItems } from './read-items.ts';
import { type Levels, readLevels } from './read-levels.ts';
import { type Entry, parseProject } from './syntax.ts';
import { readTempos } from './tempos.ts';

const [STEREO_PAN, DUAL_PAN] = [5, 6];
const VCA_FOLLOWER_FIELD = 22;
const MOST_FOLDER_DEPTH = 64;

/** All that lies between a track's items and the master's fader. */
interface Path extends Levels {
  readonly sign: number;
  readonly delaySeconds: number;
  readonly isMuted: boolean;
  readonly isSoloed: boolean;
  readonly defeatsSolo: boolean;
}

/** Of a track, or of the master if `strip` is the project. */
function readStrip(strip: Entry, project: Entry, leftOut: Set<string>): Levels {
  const isMaster = strip === project;
  const own = (key: string): Entry => strip.get(isMaster ? `MASTER_${key}` : key);
  const knobs = own(isMaster ? 'VOLUME' : 'VOLPAN');
  const hasOwnLaw = knobs.number(3) > 0;
  const centre = hasOwnLaw ? knobs.number(3) : project.get('PANLAW').number(1, 1);
  const taper = own('PANLAWFLAGS').number(1, hasOwnLaw ? 0 : project.get('PANLAWFLAGS').number(1));
  const ownMode = own('PANMODE').number(1, -1);
  const mode = ownMode < 0 ? project.get('PANMODE').number(1) : ownMode;
  if (mode === STEREO_PAN && own('WIDTH').number(1, 1) !== 1) leftOut.add('its stereo width');
  if (mode === DUAL_PAN && (knobs.number(4, -1) !== -1 || knobs.number(5, 1) !== 1))
    leftOut.add('its dual pan');
  noteProcessing(strip, leftOut);
  return readLevels(
    strip,
    {
      gain: Math.abs(knobs.number(1, 1)),
      pan: mode === DUAL_PAN ? 0 : knobs.number(2),
      law: { centre: centre > 0 ? centre : 1, taper },
      prefix: isMaster ? 'MASTER' : '',
    },
    leftOut,
  );
}

function pathOf(track: Entry, parent: Path, project: Entry, leftOut: Set<string>): Path {
  const { gains, envelopes } = readStrip(track, project, leftOut);
  const [states, send, delay] = [
    track.get('MUTESOLO'),
    track.get('MAINSEND'),
    track.get('PLAYOFFS'),
  ];
  const feedsParent = send.number(1, 1) !== 0 && send.number(2) === 0;
  if (!feedsParent) leftOut.add('its routing away from the main channels, so it is muted');
  if (track.all('HWOUT').length > 0) leftOut.add('a send to hardware');
  if (track.get('GROUP_FLAGS').number(VCA_FOLLOWER_FIELD) !== 0) leftOut.add('the gain of its VCA');
  // Flag 1 turns the delay off, and 2 counts it in frames.
  const perSecond = delay.number(2) & 2 ? project.get('SAMPLERATE').number(1) || 44_100 : 1;
  return {
    gains: scaled(parent.gains, gains),
    envelopes: [...parent.envelopes, ...envelopes],
    sign: track.get('IPHASE').number(1) ? -parent.sign : parent.sign,
    delaySeconds: parent.delaySeconds + (delay.number(2) & 1 ? 0 : delay.number(1) / perSecond),
    isMuted: parent.isMuted || !feedsParent || states.number(1) !== 0,
    isSoloed: parent.isSoloed || states.number(2) > 0,
    defeatsSolo: parent.defeatsSolo || states.number(3) !== 0,
  };
}

export async function readReaper({ name, bytes, find }: ProjectSource): Promise<Timeline> {
  const project = parseProject(bytes, name);
  const ofProject = new Set<string>();
  const master = readStrip(project, project, ofProject);
  const masterStates = project.get('MASTERMUTESOLO').number(1);
  if (masterStates & 4) ofProject.add('the master’s mono switch');
  if (project.get('PLAYRATE').number(1, 1) !== 1) ofProject.add('the master play rate');
  const recordFolders = project
    .get('RECORD_PATH')
    .words.filter((path) => /^[^\\/][^:]*$/.test(path));
  const mixing = project.get('ITEMMIX').number(1);

  const strips = project.all('TRACK').map((chunk, index) => ({
    chunk,
    called: chunk.get('NAME').text(1) || `Track ${index + 1}`,
    leftOut: new Set<string>(),
  }));
  for (const { chunk, called } of strips) {
    for (const send of chunk.all('AUXRECV'))
      strips[send.number(1)]?.leftOut.add(`the send to “${called}”`);
  }
  const hasSolo = strips.some(({ chunk }) => chunk.get('MUTESOLO').number(2) > 0);
  const folders: Path[] = [
    {
      gains: UNITY,
      envelopes: master.envelopes,
      sign: 1,
      delaySeconds: 0,
      isMuted: false,
      isSoloed: false,
      defeatsSolo: false,
    },
  ];
  const tracks: Track[] = [];
  for (const { chunk, called, leftOut } of strips) {
    const path = pathOf(chunk, folders.at(-1) as Path, project, leftOut);
    const items = await readItems(chunk, {
      find: (written) => find(written, recordFolders),
      mixing,
      sign: path.sign,
      delaySeconds: path.delaySeconds,
      leftOut,
    });
    tracks.push({
      name: called,
      faders: path.gains,
      envelopes: path.envelopes,
      isMuted: path.isMuted,
      isSolo: hasSolo && (path.isSoloed || path.defeatsSolo),
      items,
      leftOut: [...leftOut],
    });
    const depthChange = Math.trunc(chunk.get('ISBUS').number(2));
    if (depthChange <= 0) folders.length = Math.max(1, folders.length + depthChange);
    else if (folders.push(path) > MOST_FOLDER_DEPTH + 1)
      throw chunk.error(`folders are nested past the limit of ${MOST_FOLDER_DEPTH}`);
  }
  return {
    rate: project.get('SAMPLERATE').number(1) || undefined,
    tracks,
    output: scaled(master.gains, masterStates & 1 ? 0 : 1),
    ...readMarkers(project, ofProject),
    tempos: readTempos(project),
    leftOut: [...ofProject],
  };
}
