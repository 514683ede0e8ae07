/** The Burn CD dialog's text fields and track list. They edit the script, as the markers do. */
import type { ReactNode } from 'react';
import type { ToolResults } from '../../ipc/tools.ts';
import { cdTracksInOrder } from '../../score/edit/cd-tracks.ts';
import { formatClock } from '../../score/literals.ts';
import { cdTextSetter } from '../actions/cd-text.ts';
import { TextField } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { useAnalysis } from '../store/analysis.ts';

function parseCatalog(text: string): string | undefined {
  const digits = text.replace(/[\s-]/g, '').replace(/^\d{12}$/, '0$&');
  return /^(\d{13})?$/.test(digits) ? digits : undefined;
}

export function DiscText({ plan }: { readonly plan?: ToolResults['planDisc'] }): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const marks = cdTracksInOrder(score);
  const isFaulty = (number: number): boolean =>
    plan?.problems.some(({ track, severity }) => track === number && severity === 'error') ?? false;
  return (
    <>
      <div className="disc-fields">
        <Labelled text="Title">
          <TextField
            label="Title of the disc"
            value={score.disc?.text.title}
            onChange={cdTextSetter(0, 'title')}
          />
        </Labelled>
        <Labelled text="Performer">
          <TextField
            label="Performer of the disc"
            value={score.disc?.text.performer}
            onChange={cdTextSetter(0, 'performer')}
          />
        </Labelled>
        <Labelled text="Barcode">
          <ValueField
            label="Barcode"
            className="words"
            text={score.disc?.catalog ?? ''}
            parse={parseCatalog}
            expects="12 or 13 digits"
            onCommit={cdTextSetter(0, 'catalog')}
          />
        </Labelled>
      </div>
      <div className="cd-tracks">
        <table aria-label="CD tracks">
          <thead>
            <tr>
              {['#', 'Start', 'Length', 'Title', 'Performer', 'ISRC'].map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {plan?.tracks.slice(0, 120).map(({ number, startSeconds, seconds }) => {
              const { text, isrc } = marks[number - 1] ?? {};
              return (
                <tr key={number} className={isFaulty(number) ? 'error-text' : ''}>
                  <td>{number}</td>
                  <td>{formatClock(startSeconds, 2)}</td>
                  <td>{formatClock(seconds, 2)}</td>
                  <td>
                    <TextField
                      label={`Title of track ${number}`}
                      value={text?.title}
                      onChange={cdTextSetter(number, 'title')}
                    />
                  </td>
                  <td>
                    <TextField
                      label={`Performer of track ${number}`}
                      value={text?.performer}
                      onChange={cdTextSetter(number, 'performer')}
                    />
                  </td>
                  <td>
                    <TextField
                      label={`ISRC of track ${number}`}
                      value={isrc}
                      onChange={cdTextSetter(number, 'isrc')}
                    />
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </>
  );
}
