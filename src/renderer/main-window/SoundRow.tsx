import { AudioWaveform, TriangleAlert, Volume2 } from 'lucide-react';
import type { KeyboardEvent, ReactNode, SyntheticEvent } from 'react';
import type { BrokenSound, SoundView } from '../../ipc/state.ts';
import { formatClock, formatNumber } from '../../score/literals.ts';
import type { SoundStatement } from '../../score/statements.ts';
import { auditionSound, changeRow, openSource, removeRow, toggleRow } from '../actions/sounds.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { LINEAR } from '../controls/gain-scale.ts';
import { soundName } from '../controls/sound-name.ts';
import { Tip } from '../controls/Tip.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';

interface SoundRowProps {
  readonly row: SoundStatement;
  readonly sound: SoundView | BrokenSound | undefined;
  /** The comment on its line, which tells null rows, and rows of one file, apart. */
  readonly comment: string | undefined;
  readonly isChosen: boolean;
  readonly isTabStop: boolean;
}

function Facts({ sound }: Pick<SoundRowProps, 'sound'>): ReactNode {
  if (!sound) return <td colSpan={3} />;
  if ('error' in sound) {
    return (
      <td colSpan={3} className="error-text">
        {sound.isMissing ? 'missing' : 'unreadable'}
      </td>
    );
  }
  return (
    <>
      <td>{formatClock(sound.frameCount / sound.rate, 2)}</td>
      <td>{formatNumber(sound.rate, 0)}</td>
      <td>{sound.channelCount}</td>
    </>
  );
}

export function SoundRow({ row, sound, comment, isChosen, isTabStop }: SoundRowProps): ReactNode {
  const { number, path, gain, off } = row;
  const isAuditioning = useApp(
    ({ transport: { subject } }) => subject.kind === 'sound' && subject.number === number,
  );
  const isBroken = sound && 'error' in sound;
  const hasWarning = isBroken || (sound?.warnings.length ?? 0) > 0;
  const about = isBroken
    ? [sound.error]
    : sound && [sound.path, ...sound.details, ...sound.warnings];
  const choose = (): void => useWindow.setState({ soundNumber: number });
  const audition = ({ target }: SyntheticEvent): void => {
    if (!(target instanceof HTMLInputElement)) attempt(() => auditionSound(number));
  };
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const { key, target, currentTarget: self } = event;
    if (target === self && key === 'Delete') attempt(() => removeRow(number));
    if (target !== self || !['ArrowUp', 'ArrowDown', 'Enter', ' '].includes(key)) return;
    event.preventDefault();
    const neighbour = key === 'ArrowUp' ? self.previousElementSibling : self.nextElementSibling;
    if (key.startsWith('Arrow')) (neighbour as HTMLElement | null)?.focus();
    else audition(event);
  };

  return (
    <tr
      tabIndex={isTabStop ? 0 : -1}
      aria-current={isChosen}
      className={off || !path ? 'muted' : ''}
      onFocus={choose}
      onContextMenu={choose}
      onDoubleClick={audition}
      onKeyDown={onKeyDown}
    >
      <td>
        <input
          type="checkbox"
          aria-label={`Sound ${number} on`}
          checked={!off}
          onChange={() => attempt(() => toggleRow(number))}
        />
      </td>
      <td>{number}</td>
      <Tip text={[comment, ...(about ?? [])].filter(Boolean).join('\n') || undefined}>
        <td className={`sound-name ${isBroken ? 'error-text' : ''}`}>
          {isAuditioning && <Volume2 aria-label="Playing" size={14} className="playing" />}
          {hasWarning && <TriangleAlert aria-label="Has a problem" size={14} />}
          {path ? soundName(path) : <em>{path === null ? 'null' : 'its line has an error'}</em>}
          {row.bpm && <span className="muted"> {formatNumber(row.bpm, 2)} BPM</span>}
          {comment && <span className="muted"> {comment}</span>}
          {sound && !isBroken && sound.streamCount && (
            <select
              aria-label={`Stream of sound ${number}`}
              value={sound.stream}
              onChange={({ target }) =>
                attempt(() => changeRow(number, { stream: Number(target.value) }))
              }
            >
              {Array.from({ length: sound.streamCount }, (_, index) => index + 1).map((stream) => (
                <option key={stream} value={stream}>
                  {stream} of {sound.streamCount}
                </option>
              ))}
            </select>
          )}
          {sound && !isBroken && (
            <Button
              icon={AudioWaveform}
              label="Open in Source View"
              tabIndex={-1}
              onClick={() => openSource(number)}
            />
          )}
        </td>
      </Tip>
      <Facts sound={sound} />
      <td>
        <ValueField
          label={`Gain of sound ${number}`}
          widget="_soundfileGain"
          text={LINEAR.format(gain)}
          parse={LINEAR.parse}
          expects="a factor, or decibels as in -6dB"
          onCommit={(value) => changeRow(number, { gain: value })}
        />
      </td>
    </tr>
  );
}
