/** The inspector's page for a note's place on the ring. */
import { type ReactNode, useState } from 'react';
import { EDITS } from '../../score/edit/carry-out.ts';
import { azimuthOf, turnsOf } from '../../score/edit/speakers.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatNumber, withinTurn } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { CIRCLE_VIEW_BOX, Listener, placeOnCircle, pointedAngle } from '../controls/circle.tsx';
import { within } from '../controls/quantities.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { changeEachNote } from './change-notes.ts';
import { NoteSwitch } from './NoteSwitch.tsx';
import { shared } from './rows.ts';

/** Degrees from the start, at even steps. */
const PATHS: Readonly<Record<string, readonly number[]>> = {
  Still: [0],
  'Once round, leftwards': [0, 360],
  'Once round, rightwards': [0, -360],
  'Twice round, leftwards': [0, 720],
  'Twice round, rightwards': [0, -720],
  'Half round, leftwards': [0, 180],
  'Half round, rightwards': [0, -180],
  'To and fro': [0, 60, 0, -60, 0],
};
/** A speaker catches a click that is this near. */
const CATCH_DEGREES = 7;

function pathOf({ written }: Note): string {
  const points = written.azimuth?.points ?? [{ value: 0 }];
  const steps = String(points.map(({ value }) => value - (points[0]?.value ?? 0)));
  return Object.keys(PATHS).find((name) => String(PATHS[name]) === steps) ?? '';
}

/** It winds inwards as time goes by, so that every turn shows. */
function spiralOf({ written }: Note): string {
  const points = written.azimuth?.points ?? [];
  const places = points.slice(1, 200).flatMap(({ value }, index, all) =>
    Array.from({ length: 73 }, (_, step) => {
      const from = points[index]?.value ?? 0;
      return placeOnCircle(
        from + ((value - from) * step) / 72,
        0.8 - (0.45 * (index + step / 72)) / all.length,
      );
    }),
  );
  return places.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
}

export function PlaceRows({
  notes,
  speakers,
}: {
  readonly notes: readonly Note[];
  readonly speakers: readonly number[];
}): ReactNode {
  const [dragged, setDragged] = useState<number>();
  const start = shared(notes.map(azimuthOf));
  const turns = shared(notes.map(turnsOf));
  const path = shared(notes.map(pathOf));
  const shown = dragged ?? (typeof start === 'number' ? start : undefined);
  const place = (degrees: number | null): void =>
    changeEachNote((note) => EDITS.setAzimuth(note, degrees));
  const follow = (steps?: readonly number[]): void =>
    changeEachNote((note) => (steps ? EDITS.setPath(note, steps) : []));
  const caught = (angle: number): number =>
    speakers.find(
      (each) =>
        Math.abs(withinTurn(each - angle)) <= CATCH_DEGREES / Math.ceil(speakers.length / 8),
    ) ?? angle;
  const { x, y } = placeOnCircle(shown ?? 0, 0.8);
  return (
    <>
      <svg
        className="ring"
        viewBox={CIRCLE_VIEW_BOX}
        role="img"
        aria-label="Place on the ring"
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          setDragged(caught(pointedAngle(event)));
        }}
        onPointerMove={(event) => dragged === undefined || setDragged(caught(pointedAngle(event)))}
        onPointerUp={() => dragged === undefined || place(dragged)}
        onLostPointerCapture={() => setDragged(undefined)}
      >
        <Listener />
        {speakers.map((azimuth) => (
          <circle
            key={azimuth}
            className="post"
            cx={placeOnCircle(azimuth).x}
            cy={placeOnCircle(azimuth).y}
            r={6}
          />
        ))}
        {notes.length === 1 && <polyline className="path" points={spiralOf(notes[0] as Note)} />}
        {shown !== undefined && <circle className="note" cx={x} cy={y} r={8} />}
      </svg>
      <div className="row">
        <span className="muted">Azimuth</span>
        <ValueField
          label="Azimuth"
          tip="Degrees counter-clockwise from the front, where it starts; empty for the front pair"
          text={shown === undefined ? '' : formatNumber(shown, 1)}
          placeholder={start === 'mixed' ? start : 'front'}
          parse={(text) =>
            text.trim() ? within(-LIMITS.degrees, LIMITS.degrees)(text.replace('°', '')) : null
          }
          expects="degrees, or nothing for the front pair"
          onCommit={place}
        />
      </div>
      <div className="row">
        <span className="muted">Turns</span>
        <ValueField
          label="Turns"
          tip="Times round while it lasts; below 0 for rightwards"
          text={turns === 'mixed' ? '' : formatNumber(turns, 3)}
          placeholder="mixed"
          parse={within(-1000, 1000)}
          expects="a number of turns"
          onCommit={(count) => follow([0, 360 * count])}
        />
      </div>
      <select
        aria-label="Path"
        value={path === 'mixed' ? '' : path}
        onChange={({ target }) => follow(PATHS[target.value])}
      >
        <option value="" disabled>
          Another path
        </option>
        {Object.keys(PATHS).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      {notes.every(({ sound }) => sound.channelCount > 2) && (
        <NoteSwitch
          label="All channels"
          notes={notes}
          read={({ written }) => written.chan === 'all'}
          write={EDITS.setAllChannels}
        />
      )}
    </>
  );
}
