import { ChevronLeft, ChevronRight, X } from 'lucide-react';
import { memo, type ReactNode, useEffect, useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { openSource } from '../actions/sounds.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { Panel } from '../controls/Panel.tsx';
import { soundName } from '../controls/sound-name.ts';
import { request } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useWindow } from '../store/window-store.ts';
import { isPlaying } from './audition.ts';
import { partsOf, useSlices } from './parts.ts';
import { SourceCanvas } from './SourceCanvas.tsx';
import { SourceScrollbar } from './SourceScrollbar.tsx';
import { RangeTools, ViewTools } from './SourceTools.tsx';
import { keyOf, placeOf, type Source, useSource, wholeOf } from './source-store.ts';
import './source-view.css';

const RowChooser = memo(function RowChooser({ number }: { readonly number: number }): ReactNode {
  const sounds = useAnalysis((state) => state.draft.score.setup.sounds);
  const rows = [...sounds.values()].sort((a, b) => a.number - b.number);
  const previous = rows.findLast((row) => row.path && row.number < number);
  const next = rows.find((row) => row.path && row.number > number);
  return (
    <div className="source-chooser">
      <Button
        icon={ChevronLeft}
        label="Previous sound"
        disabled={!previous}
        onClick={() => openSource(previous?.number)}
      />
      <select
        aria-label="Sound shown"
        value={number}
        onChange={({ target }) => openSource(Number(target.value))}
      >
        {!sounds.has(number) && <option value={number}>{number}</option>}
        {rows.map((row) => (
          <option key={row.number} value={row.number}>
            {row.number}: {row.path ? soundName(row.path) : 'null'}
          </option>
        ))}
      </select>
      <Button
        icon={ChevronRight}
        label="Next sound"
        disabled={!next}
        onClick={() => openSource(next?.number)}
      />
    </div>
  );
});

function Body({ source }: { readonly source: Source }): ReactNode {
  const stored = useSource((state) => state.places[keyOf(source)]);
  const place = stored ?? placeOf(source);
  const isSlicing = useSource((state) => state.isSlicing);
  const piece = place.range ?? wholeOf(source);
  const { slices, error } = useSlices(source, piece);
  const sliced = useMemo(() => partsOf(source, slices ?? []), [source, slices]);
  const parts = isSlicing ? sliced : partsOf(source, [piece]);
  return (
    <>
      <SourceCanvas source={source} place={place} slices={slices} parts={parts} />
      <SourceScrollbar source={source} place={place} />
      <RangeTools source={source} place={place} parts={parts} error={error} />
    </>
  );
}

/** The row's source, or else why there is nothing to show. */
function useRow(number: number): Source | string {
  return useAnalysis(
    useShallow(({ draft: { score, sounds } }) => {
      const path = score.setup.sounds.get(number)?.key;
      if (!path) return `Sound ${number} has no file.`;
      const sound = sounds.get(path);
      if (!sound || 'error' in sound) return sound?.error ?? 'Reading…';
      return sound.frameCount > 0 ? { number, path, sound } : `${soundName(path)} is empty.`;
    }),
  );
}

export function SourceView({ number }: { readonly number: number }): ReactNode {
  const source = useRow(number);
  // A loop must not be left playing once its controls have gone.
  useEffect(
    () => () => {
      if (isPlaying({ number })) attempt(() => request('stop', {}));
    },
    [number],
  );
  const tools = (
    <>
      <RowChooser number={number} />
      {typeof source !== 'string' && <ViewTools source={source} />}
      <Button
        icon={X}
        label="Close the source view"
        onClick={() => useWindow.setState({ sourceNumber: undefined })}
      />
    </>
  );
  return (
    <Panel title="Source View" className="source-view" tools={tools}>
      {typeof source === 'string' ? (
        <p className="muted source-absent">{source}</p>
      ) : (
        <Body source={source} />
      )}
    </Panel>
  );
}
