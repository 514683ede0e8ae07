import { Dialog } from 'radix-ui';
import { Fragment, type ReactNode } from 'react';
import { create } from 'zustand';
import { Button } from '../Button.tsx';
import { lastPageFocus } from '../page-focus.ts';
import './dialogs.css';

const useStack = create<{ dialogs: { key: number; element: ReactNode }[] }>(() => ({
  dialogs: [],
}));
let dialogCount = 0;

/** Ends a dialog with an answer, or with none if it is dismissed. */
export type Close<T> = (answer?: T) => void;

export function showDialog<T>(render: (close: Close<T>) => ReactNode): Promise<T | undefined> {
  const key = ++dialogCount;
  // The page gets its focus back from `Modal`.
  const opener = document.activeElement?.closest('.dialog') ? document.activeElement : null;
  return new Promise((resolve) => {
    const element = render((answer) => {
      useStack.setState(({ dialogs }) => ({ dialogs: dialogs.filter((each) => each.key !== key) }));
      setTimeout(() => {
        if (document.activeElement === document.body) (opener as HTMLElement | null)?.focus();
      });
      resolve(answer);
    });
    useStack.setState(({ dialogs }) => ({ dialogs: [...dialogs, { key, element }] }));
  });
}

export function DialogStack(): ReactNode {
  const dialogs = useStack((state) => state.dialogs);
  return dialogs.map(({ key, element }) => <Fragment key={key}>{element}</Fragment>);
}

interface ModalProps {
  readonly title: string;
  readonly onDismiss: () => void;
  /** The words on the button that dismisses it. */
  readonly dismissal?: string;
  /** Called for Enter, or a button of type submit. */
  readonly onSubmit?: () => void;
  readonly buttons?: ReactNode;
  readonly className?: string;
  readonly children: ReactNode;
}

export function Modal(props: ModalProps): ReactNode {
  const { title, onDismiss, dismissal = 'Cancel', onSubmit, buttons, className = '' } = props;
  return (
    <Dialog.Root open onOpenChange={() => onDismiss()}>
      <Dialog.Portal>
        <Dialog.Overlay className="overlay" />
        <Dialog.Content
          className={`dialog ${className}`}
          aria-describedby={undefined}
          onInteractOutside={(event) => event.preventDefault()}
          onCloseAutoFocus={() => {
            if (!document.querySelector('.dialog') && document.activeElement === document.body)
              lastPageFocus()?.focus();
          }}
          onOpenAutoFocus={(event) => {
            const first = (event.target as HTMLElement).querySelector<HTMLElement>('[data-first]');
            if (first) event.preventDefault();
            first?.focus();
          }}
        >
          <Dialog.Title>{title}</Dialog.Title>
          <form
            onSubmit={(event) => {
              event.preventDefault();
              onSubmit?.();
            }}
          >
            <div className="dialog-body">{props.children}</div>
            <footer>
              <Button onClick={() => onDismiss()}>{dismissal}</Button>
              {buttons}
            </footer>
          </form>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
