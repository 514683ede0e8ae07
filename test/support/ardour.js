// Ardour sessions written by hand, and the comparisons that both suites make.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseMix, renderSamples } from '../../src/index.ts';
import { decibels, split } from './audio.js';
import { ROOT } from './tools.js';

const EXAMPLES_FOLDER = join(ROOT, 'examples');
export const EXAMPLES = readdirSync(EXAMPLES_FOLDER).filter((name) => name.endsWith('.qrt'));
export const withoutCeiling = (text) =>
  text.replace(/(, *)?ceiling=[^,)]+/, '').replace(/^output\(\).*/m, '');
export const exampleText = (name) =>
  withoutCeiling(readFileSync(join(EXAMPLES_FOLDER, name), 'utf8'));
export const exampleMix = (name) => parseMix(exampleText(name), { folder: EXAMPLES_FOLDER, name });

export const stereoOf = async (mix) => split((await renderSamples(mix, { stereo: true })).samples);

/** The largest difference, in dB of full scale. The shorter is followed by silence. */
export function peakDifference(channels, expected) {
  let peak = 0;
  for (const [side, samples] of channels.entries()) {
    const other = expected[side];
    for (let frame = Math.max(samples.length, other.length); frame--; )
      peak = Math.max(peak, Math.abs((samples[frame] ?? 0) - (other[frame] ?? 0)));
  }
  return decibels(peak);
}

export const list = (id, style, events) =>
  `<AutomationList automation-id="${id}" interpolation-style="${style}" state="Play"><events>${events}</events></AutomationList>`;

/** Without `to`, it is the master. Without `playlist`, a bus. */
export function route(
  name,
  {
    to,
    playlist,
    inputs = 2,
    gain = 1,
    pan = 0.5,
    width = 1,
    panner = '',
    amp = '',
    pannable = '',
    more = '',
  } = {},
) {
  const ports = (count, suffix, target) =>
    [1, 2]
      .slice(0, count)
      .map(
        (port) =>
          `<Port type="audio" name="${name}/audio_${suffix} ${port}">${target ? `<Connection other="${target}/audio_in ${port}"/>` : ''}</Port>`,
      )
      .join('\n');
  return `<Route name="${name}" ${playlist ? `audio-playlist="${playlist}"` : ''}>
<PresentationInfo flags="${playlist ? 'AudioTrack' : to ? 'AudioBus' : 'MasterOut'}"/>
<IO direction="Input">${ports(inputs, 'in')}</IO>
<IO direction="Output">${ports(2, 'out', to)}</IO>
<Pannable><Controllable name="pan-azimuth" value="${pan}"/><Controllable name="pan-width" value="${width}"/>
<Automation>${pannable}</Automation></Pannable>
<Processor type="amp"><Controllable name="gaincontrol" value="${gain}"/><Automation>${amp}</Automation></Processor>
<Processor type="main-outs"><PannerShell user-panner="${panner}"/></Processor>
${more}
</Route>`;
}

export const region = (place, { fades = 0, inside = '', more = '' } = {}) =>
  `<Region name="r" ${place} source-0="1" channels="1" fade-in-active="${fades}" fade-out-active="${fades}" ${more}>${inside}</Region>`;

/** Its one playlist has the id 9, and the name p. */
export const session = ({
  file,
  routes,
  regions,
  version = 7002,
  more = '',
}) => `<?xml version="1.0"?>
<Session version="${version}" name="s" sample-rate="8000">
<Sources><Source name="${file}" id="1" channel="0"/></Sources>
<Routes>${route('Master')}
${routes.join('\n')}</Routes>
<Playlists><Playlist id="9" name="p" type="audio">
${regions.join('\n')}
</Playlist></Playlists>
${more}
</Session>
`;

export const TEMPO_MAP = `<TempoMap superclocks-per-second="1000"><Tempos>
<Tempo npm="120" enpm="120" note-type="4" sclock="0" quarters="0:0"/>
<Tempo npm="60" enpm="60" note-type="4" sclock="2000" quarters="4:0"/>
</Tempos><Meters><Meter note-value="4" divisions-per-bar="4" sclock="0"/></Meters></TempoMap>`;
