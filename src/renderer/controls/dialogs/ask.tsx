import { Button } from '../Button.tsx';
import { Modal, showDialog } from './dialog-stack.tsx';

/** Gives the answer chosen, or `undefined` for Cancel. The last answer is the default. */
export function ask<const Answer extends string>(
  title: string,
  message: string,
  answers: readonly Answer[],
  dismissal?: string,
): Promise<Answer | undefined> {
  return showDialog<Answer>((close) => (
    <Modal
      title={title}
      dismissal={dismissal}
      onDismiss={close}
      buttons={answers.map((answer) => {
        const isDefault = answer === answers.at(-1);
        return (
          <Button
            key={answer}
            className={isDefault ? 'primary' : ''}
            data-first={isDefault || undefined}
            onClick={() => close(answer)}
          >
            {answer}
          </Button>
        );
      })}
    >
      <p className="message">{message}</p>
    </Modal>
  ));
}

export async function alert(title: string, message: string): Promise<void> {
  await ask(title, message, [], 'OK');
}
