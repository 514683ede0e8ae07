import { importScript } from '../../src/index.ts';
import { list, region, route, session, TEMPO_MAP } from '../support/ardour.js';
import { damageBytes, damageText } from './mutations.js';

const CURVES = `<Envelope>${list('envelope', 'Exponential', 'a0 1 a90 0.5')}</Envelope>
<FadeIn>${list('fadein', 'Curved', '0 0 40 0.3 90 1')}</FadeIn>`;
const SESSION = session({
  file: 'short.wav',
  routes: [
    route('Bus', {
      to: 'Master',
      amp: list('gain', 'Exponential', '0 1 900 0.5'),
      more: '<Slavable><Master number="1"/></Slavable>',
    }),
    route('A &amp; B', {
      to: 'Bus',
      playlist: 9,
      inputs: 1,
      pannable: list('pan-azimuth', 'Linear', 'b0 0 b960 1'),
    }),
  ],
  regions: [
    region('length="a50@b10" start="a1"', {
      fades: 1,
      inside: CURVES,
      more: 'envelope-active="1"',
    }),
    region('position="100" length="200"', {
      fades: 1,
      more: 'scale-amplitude="0.5" layering-index="2"',
    }),
  ],
  more: `${TEMPO_MAP}
<VCAManager><VCA number="1"><Controllable name="gaincontrol" value="0.5"/></VCA></VCAManager>
<Locations><Location name="m" start="b1920" end="b1920" flags="IsMark"/>
<Location name="t" start="0" end="40000" flags="IsCDMarker"/></Locations>`,
});

/** Most damage is kept to the values, where it gets past the XML parser. */
export const ardourTarget = (put) => (choose) => {
  const damages = [
    () => damageBytes(Buffer.from(SESSION), choose),
    () => damageText(SESSION, choose),
  ];
  const inValues = () =>
    SESSION.replace(/(?<==")[^"]+|(?<=<events>)[^<]+/g, (value) =>
      choose(40) ? value : damageText(value, choose),
    );
  return importScript(put('fuzz.ardour', (damages[choose(5)] ?? inValues)()));
};
