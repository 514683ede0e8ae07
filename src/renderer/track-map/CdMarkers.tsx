/** The strip above the ruler, with a marker for each `cdtrack` line. */
import type { ReactNode } from 'react';
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import { cdTracksInOrder, legalCdStart, MIN_CD_TRACK_SECONDS } from '../../score/edit/cd-tracks.ts';
import type { CdTrack } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { type Analysis, currentAnalysis, useAnalysis } from '../store/analysis.ts';
import { restingSeconds } from '../store/cursor.ts';
import { Flag } from './Flag.tsx';
import { FlagStrip } from './FlagStrip.tsx';
import { useMap } from './map-store.ts';

export function addCdMarker(seconds = restingSeconds()): void {
  const { script, score } = currentAnalysis();
  editScript(EDITS.addCdTrack(script, score, seconds));
}

/** As the text has it this instant. */
const trackNumbered = (number: number): CdTrack | undefined =>
  cdTracksInOrder(currentAnalysis().score)[number - 1];

function placeFor(number: number, seconds: number): number {
  return legalCdStart(cdTracksInOrder(currentAnalysis().score).toSpliced(number - 1, 1), seconds);
}

function Marker({
  track,
  number,
  nextSeconds,
}: {
  track: CdTrack;
  number: number;
  nextSeconds: number;
}): ReactNode {
  const pxPerSecond = useMap((state) => state.viewport.pxPerSecond);
  const isShort = nextSeconds - track.at < MIN_CD_TRACK_SECONDS - 1e-6;
  const change = (edit: (current: CdTrack, analysis: Analysis) => Edit[]): void => {
    const current = trackNumbered(number);
    if (current) editScript(edit(current, currentAnalysis()));
  };
  return (
    <Flag
      className={isShort ? 'cd short' : 'cd'}
      label={`CD track ${number}`}
      fieldLabel={`Title of CD track ${number}`}
      tip={isShort ? `A CD track lasts ${MIN_CD_TRACK_SECONDS} seconds or more` : undefined}
      prefix={<b>{number}</b>}
      name={track.text.title ?? ''}
      seconds={track.at}
      roomPx={Math.max(20, (nextSeconds - track.at) * pxPerSecond - 2)}
      placeFor={(seconds) => placeFor(number, seconds)}
      onMove={(seconds) =>
        change((current, { score }) => EDITS.moveCdTrack(score, current, seconds))
      }
      onRename={(title) =>
        change((_, { script, score }) => EDITS.setCdText(script, score, number, 'title', title))
      }
      onRemove={() => change((current, { script }) => EDITS.removeCdTrack(script, current))}
    />
  );
}

export function CdMarkers({ headerPx }: { readonly headerPx: number }): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const tracks = cdTracksInOrder(score).slice(0, 120);
  return (
    <FlagStrip
      name="CD"
      headerPx={headerPx}
      command="addCdTrack"
      tip="Start a CD track where Play starts"
      onAdd={addCdMarker}
    >
      {tracks.length === 0 && <span className="muted">Double-click here to start a CD track</span>}
      {tracks.map((track, place) => (
        <Marker
          key={track.line.number}
          track={track}
          number={place + 1}
          nextSeconds={tracks[place + 1]?.at ?? 1e6}
        />
      ))}
    </FlagStrip>
  );
}
