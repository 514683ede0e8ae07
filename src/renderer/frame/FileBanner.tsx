import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { download, save, saveAs } from '../actions/files.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { request, sync } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';

type Message = readonly [text: string, actions: Readonly<Record<string, () => unknown>>];

function useMessage(): Message | undefined {
  const { isConnected, strandedText, file } = useApp();
  if (!isConnected) {
    return [
      'Edits made now are only in this page. If QRt has ended, it will start again at a new address, which this page cannot reach.',
      { 'Download Script': () => download(sync.text.toString()) },
    ];
  }
  if (strandedText !== undefined) {
    return [
      'The script was replaced while the connection was lost, so the edits made here meanwhile are not in it.',
      {
        Discard: () => useApp.setState({ strandedText: undefined }),
        'Download Script': () => download(strandedText),
      },
    ];
  }
  if (file.onDisk === 'gone') {
    return [
      `${file.name} is no longer on the disk.`,
      { 'Save As…': saveAs, 'Save It Again': save },
    ];
  }
  if (file.onDisk === 'same') return undefined;
  return [
    `${file.name} has changed on disk, and the text here has changes of its own.`,
    {
      Reload: () => request('settleDiskChange', { keeps: 'theirs' }),
      'Keep Mine': () => request('settleDiskChange', { keeps: 'mine' }),
      'Save As…': saveAs,
    },
  ];
}

/** Says when the text and its file have parted. It is no dialog, which would swallow typing. */
export function FileBanner(): ReactNode {
  const [text, actions = {}] = useMessage() ?? [];
  if (!text) return null;
  return (
    <div className="file-banner row" role="alert" aria-label="Script file">
      <TriangleAlert aria-hidden size={16} className="warning-text" />
      <span className="grow">{text}</span>
      {Object.entries(actions).map(([label, run]) => (
        <Button key={label} onClick={() => attempt(run)}>
          {label}
        </Button>
      ))}
    </div>
  );
}
