// Other programs' files. Whatever imports must give a script with no error but of its soundfiles.
import { importScript, parseMix } from '../../src/index.ts';
import { bend, control, midiFile, note, signature, tempo } from '../support/midi.js';
import { chunk, envelope, item, project, source, track } from '../support/reaper.js';
import { damageBytes, damageText } from './mutations.js';

const SHORT = source('short.wav');
const REAPER_PROJECT = project(
  'SAMPLERATE 44100 0 0\nITEMMIX 0\nPANLAW 0.7\nTEMPO 120 4 4\nMASTER_VOLUME 0.5 0.1 -1',
  envelope('TEMPOENVEX', '0 120 0 262148', '2 90 1 524294'),
  'MARKER 1 0.5 "a b" 1\nMARKER 1 1 "" 1\nMARKER 2 0 ! 0\nMARKER 3 2 #é|ISRC=USABC2500003 0',
  track('NAME Bus\nISBUS 1 1\nAUXRECV 1 0', envelope('PANENV2', '0 1 2', '0.04 -1 0')),
  track(
    'VOLPAN 0.5 -0.2 -1\nMUTESOLO 0 2 0\nISBUS 2 -1\nFREEMODE 2\nLANESOLO 1\nPLAYOFFS 0.01 0',
    envelope('VOLENV2', 'VOLTYPE 1', '0 1 5 0 0 0 0.5', '0.1 0.2 1', '0.2 2 3'),
    chunk('FXCHAIN', chunk('JS loser/3BandEQ ""', '0 1')),
    item(0, 0.2, 'LOOP 1\nSOFFS 0.01\nFADEIN 1.1 0 0.01 1 1 -0.5\nCHANMODE 2\nYPOS 0 0.5', SHORT),
    item(0.05, 0.04, 'FADEOUT 5 0.01 0 5 0 0.2\nPLAYRATE 1.5 1 2\nSM 0 0 + 0.02 0.03 0.1', SHORT),
    item(
      0.3,
      0.1,
      SHORT,
      'TAKE SEL\nTAKEVOLPAN 0.5 -1 -1',
      chunk('SOURCE SECTION', 'LENGTH 0.06\nSTARTPOS 0.01\nMODE 2', SHORT),
      envelope('VOLENV', '0 0 4', '0.1 1'),
    ),
  ),
);

const SONG = midiFile([
  [tempo(0, 400_000), signature(0, 6, 8), tempo(480, 600_000)],
  [control(0, 7, 90), ...note(0, 60), bend(10, 2000), control(0, 64, 127), ...note(20, 64)],
  note(0, 36, 100, 9),
]);

export function makeImportTargets(folder, put) {
  const expectSound = async (path, sounds) => {
    const { script } = await importScript(path, { sounds });
    const { diagnostics } = await parseMix(script, { folder });
    const fault = diagnostics.find(
      ({ severity, message }) => severity === 'error' && !/cannot read|limit/.test(message),
    );
    if (fault) throw new Error(`line ${fault.line} of the import: ${fault.message}`);
  };
  return {
    reaper(choose) {
      const bytes = Buffer.from(damageText(REAPER_PROJECT, choose));
      return expectSound(put('damaged.rpp', choose(6) ? bytes : damageBytes(bytes, choose)));
    },
    midi: (choose) =>
      expectSound(
        put('damaged.mid', damageBytes(SONG, choose)),
        choose(2) ? [`${folder}/short.wav`] : [],
      ),
  };
}
