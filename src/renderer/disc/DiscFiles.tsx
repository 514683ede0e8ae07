import type { ReactNode } from 'react';
import type { ToolResults } from '../../ipc/tools.ts';
import { formatClock } from '../../score/literals.ts';
import { soundName } from '../controls/sound-name.ts';

interface DiscFilesProps {
  readonly files: readonly string[];
  readonly plan: ToolResults['planDisc'] | undefined;
}

/** The tracks of a disc that is made from soundfiles. Their tags give its text. */
export function DiscFiles({ files, plan }: DiscFilesProps): ReactNode {
  return (
    <div className="cd-tracks">
      <table aria-label="CD tracks">
        <thead>
          <tr>
            {['#', 'Start', 'Length', 'File'].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {plan?.tracks.map(({ number, startSeconds, seconds }) => (
            <tr key={number}>
              <td>{number}</td>
              <td>{formatClock(startSeconds, 2)}</td>
              <td>{formatClock(seconds, 2)}</td>
              <td>{soundName(files[number - 1] ?? '')}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
