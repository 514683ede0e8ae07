import { type DragEvent, useState } from 'react';
import { attempt } from '../../controls/attempt.ts';
import { receiveDrop } from '../sounds.ts';
import { droppedFiles } from './dropped-files.ts';

type Handler = (event: DragEvent<HTMLElement>) => void;

interface DropProps {
  readonly onDragOver: Handler;
  readonly onDragLeave: Handler;
  readonly onDrop: Handler;
  readonly 'data-dropping': true | undefined;
}

/**
 * Props that let soundfiles and folders be dropped on an element. `prepare` is called at the drop, and
 * gives what to do with the paths once the files have been checked.
 */
export function useFileDrop(prepare: (event: DragEvent) => (paths: string[]) => void): DropProps {
  const [isOver, setOver] = useState(false);
  const claim = (event: DragEvent): boolean => {
    const hasFiles = event.dataTransfer.types.includes('Files');
    if (hasFiles) event.preventDefault();
    if (hasFiles) event.stopPropagation();
    return hasFiles;
  };
  return {
    'data-dropping': isOver || undefined,
    onDragOver: (event) => setOver(claim(event)),
    onDragLeave: () => setOver(false),
    onDrop: (event) => {
      setOver(false);
      if (!claim(event)) return;
      const dropped = droppedFiles(event.dataTransfer);
      const finish = prepare(event);
      attempt(async () => {
        const { files, errors } = await dropped;
        finish(await receiveDrop(files, errors));
      });
    },
  };
}
